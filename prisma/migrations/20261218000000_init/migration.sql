-- CreateTable
CREATE TABLE "networks" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "user_count" INTEGER NOT NULL,
    "edge_count" INTEGER NOT NULL,
    "warnings" JSONB NOT NULL,
    "format" INTEGER NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "created_by" TEXT NOT NULL,

    CONSTRAINT "networks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "network_chunks" (
    "network_id" UUID NOT NULL,
    "part" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "network_chunks_pkey" PRIMARY KEY ("network_id","part","position")
);

-- CreateTable
CREATE TABLE "campaigns" (
    "id" UUID NOT NULL,
    "network_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "strategy" TEXT NOT NULL,
    "seed" BIGINT NOT NULL,
    "revenue_per_hop" DOUBLE PRECISION[],
    "budget" INTEGER NOT NULL,
    "answer_within_seconds" INTEGER,
    "invitations_sent" INTEGER NOT NULL,
    "revenue" DOUBLE PRECISION NOT NULL,
    "participants_by_hop" INTEGER[],
    "head" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "campaigns_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "events" (
    "campaign_id" UUID NOT NULL,
    "version" INTEGER NOT NULL,
    "type" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "actor" TEXT NOT NULL,
    "data" JSONB NOT NULL,
    "revenue" DOUBLE PRECISION NOT NULL,
    "hash" TEXT NOT NULL,
    "format" INTEGER NOT NULL,

    CONSTRAINT "events_pkey" PRIMARY KEY ("campaign_id","version")
);

-- CreateTable
CREATE TABLE "invitations" (
    "campaign_id" UUID NOT NULL,
    "user_id" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "complete" BOOLEAN NOT NULL,
    "invited_version" INTEGER NOT NULL,
    "answered_version" INTEGER,
    "due_at" TIMESTAMPTZ(3),

    CONSTRAINT "invitations_pkey" PRIMARY KEY ("campaign_id","user_id")
);

-- CreateTable
CREATE TABLE "edge_outcomes" (
    "campaign_id" UUID NOT NULL,
    "source" TEXT NOT NULL,
    "target" TEXT NOT NULL,
    "joined" BOOLEAN NOT NULL,
    "assumed" BOOLEAN NOT NULL,

    CONSTRAINT "edge_outcomes_pkey" PRIMARY KEY ("campaign_id","source","target")
);

-- CreateTable
CREATE TABLE "participants" (
    "campaign_id" UUID NOT NULL,
    "user_id" TEXT NOT NULL,
    "hop" INTEGER NOT NULL,
    "initiator" TEXT NOT NULL,
    "via" TEXT,

    CONSTRAINT "participants_pkey" PRIMARY KEY ("campaign_id","user_id")
);

-- CreateTable
CREATE TABLE "exclusions" (
    "campaign_id" UUID NOT NULL,
    "user_id" TEXT NOT NULL,

    CONSTRAINT "exclusions_pkey" PRIMARY KEY ("campaign_id","user_id")
);

-- CreateTable
CREATE TABLE "keys" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3),

    CONSTRAINT "keys_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "idempotency_keys" (
    "key_id" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "status" INTEGER NOT NULL,
    "body" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "idempotency_keys_pkey" PRIMARY KEY ("key_id","key")
);

-- CreateTable
CREATE TABLE "simulations" (
    "id" UUID NOT NULL,
    "name" TEXT,
    "status" TEXT NOT NULL,
    "network_id" UUID NOT NULL,
    "campaign_id" UUID,
    "campaign_version" INTEGER,
    "starting_revenue" DOUBLE PRECISION NOT NULL,
    "revenue_per_hop" DOUBLE PRECISION[],
    "budget" INTEGER NOT NULL,
    "runs" INTEGER NOT NULL,
    "strategies" TEXT[],
    "wave" INTEGER NOT NULL,
    "seed" BIGINT NOT NULL,
    "error" TEXT,
    "results" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "created_by" TEXT NOT NULL,

    CONSTRAINT "simulations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "simulation_parts" (
    "simulation_id" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "strategy" TEXT NOT NULL,
    "first_run" INTEGER NOT NULL,
    "runs" INTEGER NOT NULL,
    "runs_done" INTEGER NOT NULL DEFAULT 0,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "seen_at" TIMESTAMPTZ(3),
    "revenues" BYTEA,

    CONSTRAINT "simulation_parts_pkey" PRIMARY KEY ("simulation_id","position")
);

-- CreateIndex
CREATE INDEX "campaigns_network_id_idx" ON "campaigns"("network_id");

-- CreateIndex
CREATE INDEX "events_campaign_id_type_version_idx" ON "events"("campaign_id", "type", "version");

-- CreateIndex
CREATE INDEX "invitations_due_at_idx" ON "invitations"("due_at");

-- CreateIndex
CREATE UNIQUE INDEX "keys_hash_key" ON "keys"("hash");

-- CreateIndex
CREATE INDEX "idempotency_keys_created_at_idx" ON "idempotency_keys"("created_at");

-- CreateIndex
CREATE INDEX "simulations_network_id_idx" ON "simulations"("network_id");

-- AddForeignKey
ALTER TABLE "network_chunks" ADD CONSTRAINT "network_chunks_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "campaigns" ADD CONSTRAINT "campaigns_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "events" ADD CONSTRAINT "events_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "invitations" ADD CONSTRAINT "invitations_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "exclusions" ADD CONSTRAINT "exclusions_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "simulations" ADD CONSTRAINT "simulations_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "simulation_parts" ADD CONSTRAINT "simulation_parts_simulation_id_fkey" FOREIGN KEY ("simulation_id") REFERENCES "simulations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Arrays of numbers gain little from compression, which would take longer than all the rest of an import.
ALTER TABLE "network_chunks" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;

-- The log is append-only.
CREATE FUNCTION "refuse_event_change"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION 'events are append-only: % is refused', TG_OP
    USING HINT = 'Retract an event with a correction.', ERRCODE = 'insufficient_privilege';
END
$$;

CREATE TRIGGER "events_append_only" BEFORE UPDATE OR DELETE OR TRUNCATE ON "events"
  FOR EACH STATEMENT EXECUTE FUNCTION "refuse_event_change"();

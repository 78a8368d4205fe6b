-- AlterTable
ALTER TABLE "campaigns" ADD COLUMN     "audience" JSONB NOT NULL DEFAULT '[]',
ADD COLUMN     "erased_version" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "learn" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "learn_from" UUID[] DEFAULT ARRAY[]::UUID[],
ADD COLUMN     "skip_invited_in" UUID[] DEFAULT ARRAY[]::UUID[];

-- AlterTable
ALTER TABLE "networks" ADD COLUMN     "revision" INTEGER NOT NULL DEFAULT 0;

-- AlterTable
ALTER TABLE "simulations" ADD COLUMN     "chances" TEXT,
ADD COLUMN     "earned" DOUBLE PRECISION;

-- CreateTable
CREATE TABLE "former_networks" (
    "campaign_id" UUID NOT NULL,
    "network_id" UUID NOT NULL,

    CONSTRAINT "former_networks_pkey" PRIMARY KEY ("campaign_id","network_id")
);

-- CreateTable
CREATE TABLE "shared_exclusions" (
    "user_id" TEXT NOT NULL,
    "version" INTEGER NOT NULL,

    CONSTRAINT "shared_exclusions_pkey" PRIMARY KEY ("user_id")
);

-- CreateTable
CREATE TABLE "shared_exclusion_changes" (
    "version" INTEGER NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "actor" TEXT NOT NULL,
    "excluded" BOOLEAN NOT NULL,
    "users" TEXT[],
    "file" TEXT,

    CONSTRAINT "shared_exclusion_changes_pkey" PRIMARY KEY ("version")
);

-- CreateTable
CREATE TABLE "erasures" (
    "id" UUID NOT NULL,
    "status" TEXT NOT NULL,
    "user_id" TEXT,
    "stand_in" TEXT NOT NULL,
    "bucket" INTEGER NOT NULL,
    "salt" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "revision" INTEGER,
    "changed" JSONB,
    "error" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "created_by" TEXT NOT NULL,
    "done_at" TIMESTAMPTZ(3),

    CONSTRAINT "erasures_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "deletions" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "head" TEXT NOT NULL,
    "invitations_sent" INTEGER NOT NULL,
    "revenue" DOUBLE PRECISION NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "created_by" TEXT NOT NULL,

    CONSTRAINT "deletions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhooks" (
    "id" UUID NOT NULL,
    "url" TEXT NOT NULL,
    "campaign_id" UUID,
    "types" TEXT[],
    "status" TEXT NOT NULL,
    "secret" TEXT NOT NULL,
    "previous_secret" TEXT,
    "previous_secret_until" TIMESTAMPTZ(3),
    "failing_since" TIMESTAMPTZ(3),
    "quiet_until" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "created_by" TEXT NOT NULL,

    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhook_cursors" (
    "webhook_id" UUID NOT NULL,
    "campaign_id" UUID NOT NULL,
    "version" INTEGER NOT NULL,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "next_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "holder" UUID,
    "seen_at" TIMESTAMPTZ(3),

    CONSTRAINT "webhook_cursors_pkey" PRIMARY KEY ("webhook_id","campaign_id")
);

-- CreateTable
CREATE TABLE "webhook_deliveries" (
    "id" UUID NOT NULL,
    "webhook_id" UUID NOT NULL,
    "campaign_id" UUID,
    "version" INTEGER,
    "type" TEXT NOT NULL,
    "attempt" INTEGER NOT NULL,
    "status" INTEGER,
    "error" TEXT,
    "milliseconds" INTEGER NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "former_networks_network_id_idx" ON "former_networks"("network_id");

-- CreateIndex
CREATE UNIQUE INDEX "erasures_stand_in_key" ON "erasures"("stand_in");

-- CreateIndex
CREATE INDEX "erasures_bucket_idx" ON "erasures"("bucket");

-- CreateIndex
CREATE INDEX "erasures_revision_idx" ON "erasures"("revision");

-- CreateIndex
CREATE INDEX "erasures_status_idx" ON "erasures"("status");

-- CreateIndex
CREATE INDEX "webhook_deliveries_webhook_id_created_at_idx" ON "webhook_deliveries"("webhook_id", "created_at");

-- AddForeignKey
ALTER TABLE "former_networks" ADD CONSTRAINT "former_networks_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "former_networks" ADD CONSTRAINT "former_networks_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhook_cursors" ADD CONSTRAINT "webhook_cursors_webhook_id_fkey" FOREIGN KEY ("webhook_id") REFERENCES "webhooks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhook_cursors" ADD CONSTRAINT "webhook_cursors_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_webhook_id_fkey" FOREIGN KEY ("webhook_id") REFERENCES "webhooks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_campaign_id_fkey" FOREIGN KEY ("campaign_id") REFERENCES "campaigns"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- The log stays append-only but for two things, each of which a transaction has to announce with set_config():
-- an erasure may change an event's data, and a deletion may remove the events of the one campaign that it names.
CREATE OR REPLACE FUNCTION "refuse_event_change"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'UPDATE' AND current_setting('khop.erasing', true) = 'on' THEN
    IF (NEW.campaign_id, NEW.version, NEW.type, NEW.at, NEW.actor, NEW.revenue, NEW.hash, NEW.format)
      = (OLD.campaign_id, OLD.version, OLD.type, OLD.at, OLD.actor, OLD.revenue, OLD.hash, OLD.format) THEN
      RETURN NEW;
    END IF;
  ELSIF TG_OP = 'DELETE' THEN
    IF current_setting('khop.deleting', true) = OLD.campaign_id::text THEN
      RETURN OLD;
    END IF;
  END IF;
  RAISE EXCEPTION 'events are append-only: % is refused', TG_OP
    USING HINT = 'Retract an event with a correction.', ERRCODE = 'insufficient_privilege';
END
$$;

DROP TRIGGER "events_append_only" ON "events";
CREATE TRIGGER "events_append_only" BEFORE UPDATE OR DELETE ON "events"
  FOR EACH ROW EXECUTE FUNCTION "refuse_event_change"();
CREATE TRIGGER "events_never_truncated" BEFORE TRUNCATE ON "events"
  FOR EACH STATEMENT EXECUTE FUNCTION "refuse_event_change"();

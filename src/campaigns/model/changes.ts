/** The tables that hold ψ. */
export type Part = 'invitations' | 'exclusions' | 'participants' | 'edges';

/** The users and edges whose part of ψ has changed. */
export class Changes implements Record<Part, Set<number>> {
  readonly invitations = new Set<number>();
  readonly exclusions = new Set<number>();
  readonly participants = new Set<number>();
  readonly edges = new Set<number>();
  /** Those of them that are known to have had no row before. Postgres inserts a row twice as fast as it upserts one. */
  readonly rowless = { participants: new Set<number>(), edges: new Set<number>() };
}

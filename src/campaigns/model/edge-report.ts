import type { Unknown } from '../../api/commands.js';
import { pairKey, type ReportedEdge } from '../../api/events.js';
import { quote, Refusal } from '../../api/problems.js';
import type { edgeRow } from './rows.js';
import type { CampaignState } from './state.js';
import { unknownUser } from './users.js';

/** `known` is what ψ held already, and `repeat` what the same report has said before. */
export type EdgeFate = 'new' | 'known' | 'repeat' | 'skipped';

/** Is told of an edge that ψ knew nothing of, with the row that it will have unless the command is refused. */
export type OnFirstReport = (edge: number, row: NonNullable<ReturnType<typeof edgeRow>>) => void;

export const TO_ADD = ' To record new players and pairs, set unknown=add.';

/** Collects the edges of one report, each once, and checks them against ψ and against each other. */
export class EdgeReport {
  readonly edges: ReportedEdge[] = [];
  /** For the fact that holds `edges`. */
  readonly found: number[] = [];
  tellsSomethingNew = false;
  /** By the edge's number, or by its ends if the campaign lacks it. */
  readonly #joined = new Map<number | string, boolean>();
  /** The source of the last edge, which is mostly that of the next. */
  #asker: { id: string; user: number } | undefined;
  #reportedIn: Map<number, number> | undefined;

  constructor(
    private readonly state: CampaignState,
    private readonly unknown: Unknown = 'refuse',
    private readonly onFirstReport?: OnFirstReport,
  ) {}

  /** An edge that is refused leaves the report as it was. */
  add(reported: ReportedEdge): EdgeFate {
    const { source, target, joined, occurredAt } = reported;
    const { users, graph, realization } = this.state;
    if (source !== this.#asker?.id) this.#asker = { id: source, user: users.indexOf(source) };
    const [a, b] = [this.#asker.user, users.indexOf(target)];
    const edge = graph.findEdge(a, b);
    if (edge < 0) {
      if (this.unknown === 'skip') return 'skipped';
      if (source === target)
        throw new Refusal('unknown_edge', `${quote(source)} is at both ends of an edge. Leave it out.`);
      if (this.unknown === 'refuse' && (a < 0 || b < 0)) throw unknownUser(a < 0 ? source : target, TO_ADD);
      if (this.unknown === 'refuse')
        throw new Refusal(
          'unknown_edge',
          `${pairOf(reported)} are not friends in this network. Check the pair, or leave it out.${TO_ADD}`,
        );
    }

    const key = edge < 0 ? pairKey(source, target) : edge;
    const earlier = this.#joined.get(key);
    if (earlier === joined) return 'repeat';
    if (earlier !== undefined)
      throw new Refusal(
        'conflicting_outcome',
        `The edge between ${pairOf(reported)} is given both as joined and as not joined. Keep one.`,
      );

    const known = edge < 0 ? undefined : realization.outcomeBetween(a, b, edge);
    if (known === (joined ? 'declined' : 'joined')) throw this.#conflict(reported, edge);
    const isNew = known ? known === 'unknown' || known === 'assumed' : joined || a < 0 || b < 0;
    this.tellsSomethingNew ||= isNew;
    this.#joined.set(key, joined);
    this.edges.push(occurredAt ? { source, target, joined, occurredAt } : { source, target, joined });
    this.found.push(edge, a, b);
    if (known === 'unknown')
      this.onFirstReport?.(edge, {
        source: a < b ? source : target,
        target: a < b ? target : source,
        joined,
        assumed: false,
      });
    return isNew ? 'new' : 'known';
  }

  #conflict(reported: ReportedEdge, edge: number): Refusal {
    const version = (this.#reportedIn ??= firstReports(this.state)).get(edge);
    return new Refusal(
      'conflicting_outcome',
      `Event ${version} says that the edge between ${pairOf(reported)} ${reported.joined ? 'did not join' : 'joined'}. ` +
        'If that is wrong, retract it with a correction, then send this again.',
      { version },
    );
  }
}

const pairOf = ({ source, target }: ReportedEdge) => `${quote(source)} and ${quote(target)}`;

/** For each reported edge, the first event that still counts and reports it. */
export function firstReports({ observations, observedIn, graph }: CampaignState): Map<number, number> {
  const versions = new Map<number, number>();
  for (const [index, observation] of observations.entries()) {
    if (observation.kind !== 'edges') continue;
    for (let at = 0; at < observation.sources.length; at++) {
      const edge = graph.findEdge(observation.sources[at], observation.targets[at]);
      if (!versions.has(edge)) versions.set(edge, observedIn[index]);
    }
  }
  return versions;
}

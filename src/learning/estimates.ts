// What a fit leaves behind: a few numbers, as plain JSON. Events keep them for ever, so the meaning of a format never
// changes. A chance is σ(logit of the given chance + level + Σ effect · (feature − centre) + personal effects).
import type { Graph } from '../engine/index.js';
import type { Attribute } from './attributes.js';

/** A network as the learner sees it. */
export interface Population {
  /** With the given probabilities. */
  readonly graph: Graph;
  readonly attributes: readonly Attribute[];
  /** How many of the chances someone gave. Unless all, they are trusted less. Without this, all count as given. */
  readonly given?: Record<'acceptance' | 'probability', 'all' | 'some' | 'none'>;
}

/** Turns a number into z = (number − mean) / sd, cut off at ±4. With `log`, the number is first ±log(1 + |number|). */
export interface Scale {
  log: boolean;
  mean: number;
  sd: number;
}

/**
 * A number that describes a user or an edge. One that describes a user counts for an edge with the sum over both ends.
 * It is 0 where a value is missing, or the network has no such attribute.
 */
export type Feature =
  /**
   * Of an attribute, with yes as 1 and no as 0, or of the number of friends if `attribute` is null. `number` is z,
   * `curve` is |z| − 0.8, and `gap` is the distance between the z of an edge's ends.
   */
  | { kind: 'number' | 'curve' | 'gap'; attribute: string | null; scale: Scale }
  /** 1 for the users of this category. */
  | { kind: 'category'; attribute: string; value: string }
  /** `missing` is 1 for users without a value, and `same` for an edge within one category. */
  | { kind: 'missing' | 'same'; attribute: string }
  /**
   * z of a number: for `closeness`, log((common friends + 0.5) / friends of either end), and for `given`, the logit of
   * the given chance.
   */
  | { kind: 'closeness' | 'given'; scale: Scale };

export interface Term {
  feature: Feature;
  /** What one unit of the feature adds to the logit. */
  effect: number;
  /** The standard deviation of that. */
  sd: number;
  /** Its 90% interval, or that of its contrast, without the belief that most things do not matter. */
  low: number;
  high: number;
  /** The feature's mean in the evidence: there the level is known best. */
  centre: number;
  /** The effect's standard deviation if the other effects were known. It adds doubt away from the centre. */
  doubt: number;
  /** For a category: its share of the users, and its effect less the mean effect of all other users. */
  contrast?: { share: number; effect: number; sd: number };
}

/** How one kind of chance departs from the given one. */
export interface Rule {
  level: number;
  /** The standard deviation of the level. */
  doubt: number;
  terms: Term[];
  /** The outcomes that it rests on, and how many of them were a yes. An unclear one counts half. */
  outcomes: number;
  successes: number;
  /** The mean estimated chance over the network, with its 90% interval. */
  mean: number;
  low: number;
  high: number;
}

/** What a person's own earlier outcomes add to the logit of their acceptance, and to that of each of their edges. */
export interface PersonalEffect<User> {
  user: User;
  acceptance: number;
  joining: number;
}

export interface Estimates<User = number> {
  format: 1;
  acceptance: Rule;
  joining: Rule;
  /** While it pays to find out: users with at most so many friends are ranked with a bonus on the logit of their acceptance. */
  exploring: { mostFriends: number; bonus: number } | null;
  people: PersonalEffect<User>[];
}

/** The same estimates with other names for the users. Those for whom `rename` has none are left out. */
export function renameUsers<From, To>(
  estimates: Estimates<From>,
  rename: (user: From) => To | undefined,
): Estimates<To> {
  const people = estimates.people.flatMap((person) => {
    const user = rename(person.user);
    return user === undefined ? [] : [{ ...person, user }];
  });
  return { ...estimates, people };
}

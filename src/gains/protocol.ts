import type { Advisor, AdvisorOptions, Observation } from '../engine/index.js';
import type { GraphRecipe } from './recipe.js';

/** The advisor's methods that a gain thread answers. */
export type Method = 'recommend' | 'assess' | 'topGains' | 'gainsOf';
export type Answer<M extends Method> = ReturnType<Advisor[M]>;
export type Question<M extends Method = Method> = { [K in M]: { method: K; args: Parameters<Advisor[K]> } }[M];

export interface AskMessage {
  type: 'ask';
  advisor: number;
  /** Present when the thread is to build the advisor anew. */
  open?: { recipe: GraphRecipe; options: AdvisorOptions };
  /** Present when other users are barred than at its last question. */
  bar?: { mask: Uint8Array | undefined };
  /** Those that the advisor has not seen yet. */
  observations: Observation[];
  question: Question;
}

export type ThreadMessage = AskMessage | { type: 'forget'; advisor: number };

export interface ThreadReply {
  answer: Answer<Method>;
  /** The advisor's size afterwards, with its graph if it has one of its own. */
  bytes: number;
}

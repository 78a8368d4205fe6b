import type { Advisor, AdvisorOptions, Graph, Observation } from '../engine/index.js';

/** The advisor's methods that a gain thread answers. */
export type Method = 'recommend' | 'assess' | 'topGains' | 'gainsOf';
export type Answer<M extends Method> = ReturnType<Advisor[M]>;
export type Question<M extends Method = Method> = { [K in M]: { method: K; args: Parameters<Advisor[K]> } }[M];

export interface AskMessage {
  type: 'ask';
  advisor: number;
  /** Present when the thread is to build the advisor anew. */
  open?: { networkId: string; graph: Graph; options: AdvisorOptions };
  /** Those that the advisor has not seen yet. */
  observations: Observation[];
  question: Question;
}

export type ThreadMessage = AskMessage | { type: 'forget'; advisor: number };

export interface ThreadReply {
  answer: Answer<Method>;
  /** The advisor's size afterwards. */
  bytes: number;
}

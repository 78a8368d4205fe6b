import { Refusal } from '../api/problems.js';
import type { AdvisorOptions, Observation } from '../engine/index.js';
import type { Answer, Method, Question } from './protocol.js';
import type { GraphRecipe } from './recipe.js';
import { GainThread } from './thread.js';

/** What an advisor is built from. The pool knows it by identity; its observations may only grow. */
export interface Subject {
  /** Another recipe means another graph, and so a new advisor. */
  readonly graph: { recipe(): GraphRecipe };
  readonly terms: AdvisorOptions;
  readonly observations: readonly Observation[];
}

export interface GainLimits {
  /** The most threads for small networks, and again for large ones. */
  threads: number;
  /** For one question. */
  seconds: number;
  /** For all advisors together. */
  bytes: number;
}

export interface AskOptions {
  /** Drops the question if it has not started. */
  signal?: AbortSignal;
  /** For `recommend`: 1 for each user to leave out. The pool knows it by identity. */
  barred?: Uint8Array;
}

interface Job extends AskOptions {
  subject: Subject;
  recipe: GraphRecipe;
  /** How many observations there were when it was asked. */
  observed: number;
  question: Question;
  askedAt: number;
  resolve: (answer: Answer<Method>) => void;
  reject: (error: unknown) => void;
}

/** An advisor that lives on a thread. */
interface Placement {
  id: number;
  thread: GainThread;
  recipe: GraphRecipe;
  barred?: Uint8Array;
  /** How many observations it has had. */
  seen: number;
  bytes: number;
  /** What its first answer took, and so what moving it to another thread would cost. */
  openingMs: number;
}

/** Networks with more edges than this get threads of their own, at a lower priority. */
const HEAVY_EDGES = 250_000;
const MIN_PATIENCE_MS = 20;

/**
 * Answers questions about gains on worker threads. An advisor stays on its thread, where its caches are, unless
 * another campaign's question holds that thread for longer than a rebuild would take. Questions about one subject are
 * answered in the order asked.
 */
export class GainPool {
  #threads: GainThread[] = [];
  #queue: Job[] = [];
  /** Least recently used first. */
  readonly #placements = new Map<Subject, Placement>();
  readonly #running = new Set<Subject>();
  readonly #released = new WeakSet<Subject>();
  #nextId = 1;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(private readonly limits: GainLimits) {}

  get bytes(): number {
    let sum = 0;
    for (const { bytes } of this.#placements.values()) sum += bytes;
    return sum;
  }

  get waiting(): number {
    return this.#queue.length;
  }

  /** Answers for the subject as it is at this call. */
  ask<M extends Method>(subject: Subject, question: Question<M>, options?: AskOptions): Promise<Answer<M>> {
    return new Promise((resolve, reject) => {
      this.#released.delete(subject);
      this.#queue.push({
        subject,
        recipe: subject.graph.recipe(),
        observed: subject.observations.length,
        question: question as Question,
        askedAt: performance.now(),
        ...options,
        resolve: resolve as Job['resolve'],
        reject,
      });
      this.#dispatch();
    });
  }

  /** Frees the subject's advisor, once the questions about it are answered. */
  release(subject: Subject): void {
    this.#released.add(subject);
    if (this.#placements.has(subject)) this.#trim();
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#dispatch();
    await Promise.all(this.#threads.map((thread) => thread.stop()));
  }

  #dispatch(): void {
    clearTimeout(this.#retry);
    const passedOver = new Set<Subject>();
    this.#queue = this.#queue.filter((job) => {
      const refusal = this.#whyNot(job);
      if (refusal) job.reject(refusal);
      else if (this.#running.has(job.subject) || passedOver.has(job.subject)) return true;
      else {
        const thread = this.#threadFor(job);
        if (!thread) return Boolean(passedOver.add(job.subject));
        void this.#run(job, thread);
      }
      return false;
    });
    // Patience runs out with time, which no reply announces.
    if (passedOver.size > 0) this.#retry = setTimeout(() => this.#dispatch(), MIN_PATIENCE_MS);
  }

  #whyNot({ signal, askedAt }: Job): Refusal | undefined {
    if (this.#closed) return new Refusal('unavailable', 'This instance is shutting down. Try again.');
    if (signal?.aborted) return new Refusal('unavailable', 'The request was abandoned.');
    if (performance.now() - askedAt < this.limits.seconds * 1000) return undefined;
    return new Refusal(
      'unavailable',
      `No gain thread came free in ${this.limits.seconds} s. Try again, or add an instance.`,
    );
  }

  #threadFor({ subject, recipe }: Job): GainThread | undefined {
    this.#threads = this.#threads.filter(({ alive }) => alive);
    const placement = this.#placements.get(subject);
    const heldFor = ({ busySince }: GainThread) => performance.now() - (busySince ?? Infinity);
    if (placement?.thread.alive) {
      if (placement.thread.busySince === undefined) return placement.thread;
      if (heldFor(placement.thread) < Math.max(MIN_PATIENCE_MS, placement.openingMs)) return undefined;
    }
    const heavy = recipe.population.graph.edgeCount > HEAVY_EDGES;
    const lane = this.#threads.filter((thread) => thread.heavy === heavy);
    const idle = lane.find(({ busySince }) => busySince === undefined);
    if (idle) return idle;
    if (lane.length >= this.limits.threads || lane.some((thread) => heldFor(thread) < MIN_PATIENCE_MS))
      return undefined;
    const thread = new GainThread(heavy);
    this.#threads.push(thread);
    return thread;
  }

  async #run({ subject, recipe, observed, question, barred, resolve, reject }: Job, thread: GainThread): Promise<void> {
    const { terms } = subject;
    const kept = this.#placements.get(subject);
    const opening = kept?.thread !== thread || kept.recipe !== recipe;
    // On the same thread the new advisor takes the old one's id, and so its place.
    const id = kept?.thread === thread ? kept.id : this.#nextId++;
    const placement: Placement = opening ? { id, thread, recipe, seen: 0, bytes: 0, openingMs: 0 } : kept;
    if (kept && kept.id !== id) kept.thread.forget(kept.id);
    this.#placements.delete(subject);
    this.#placements.set(subject, placement);
    this.#running.add(subject);

    const options = { revenuePerHop: terms.revenuePerHop, strategy: terms.strategy, seed: terms.seed };
    const open = opening ? { recipe, options } : undefined;
    const bar = question.method === 'recommend' && barred !== placement.barred ? { mask: barred } : undefined;
    if (bar) placement.barred = barred;
    const observations = subject.observations.slice(placement.seen, observed);
    const startedAt = performance.now();
    try {
      const reply = await thread.ask(
        { type: 'ask', advisor: placement.id, open, bar, observations, question },
        this.limits.seconds,
      );
      placement.seen = observed;
      placement.bytes = reply.bytes;
      if (opening) placement.openingMs = performance.now() - startedAt;
      resolve(reply.answer);
    } catch (error) {
      reject(error);
    } finally {
      this.#running.delete(subject);
      this.#dispatch();
      this.#trim();
    }
  }

  /** Frees the advisors that are released, lost, or over the budget. The newest may be over it alone. */
  #trim(): void {
    let excess = this.bytes - this.limits.bytes;
    let newer = this.#placements.size;
    for (const [subject, { id, thread, bytes }] of this.#placements) {
      const overBudget = --newer > 0 && excess > 0;
      if (thread.alive && !overBudget && !this.#released.has(subject)) continue;
      if (this.#running.has(subject) || this.#queue.some((job) => job.subject === subject)) continue;
      this.#placements.delete(subject);
      thread.forget(id);
      excess -= bytes;
      // An idle thread collects no garbage, so it would hold on to a large network for ever.
      if (thread.heavy && ![...this.#placements.values()].some((other) => other.thread === thread)) void thread.stop();
    }
  }
}

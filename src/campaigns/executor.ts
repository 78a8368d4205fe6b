import type { CommandResult } from '../api/commands.js';
import type { Advice } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import { MAX_RECOMMENDATIONS } from '../api/recommendations.js';
import type { Database } from '../db/database.js';
import { recall, remember, type Idempotency, type Reply } from '../db/idempotency.js';
import type { Recommender } from './recommender.js';
import { StaleAdvice, type Command } from './commands.js';
import type { Draft } from './store/draft.js';
import { Queues } from './store/queues.js';
import { checkVersion } from './model/rules.js';
import type { CampaignState } from './model/state.js';
import type { CampaignStore } from './store/store.js';

/** Who sends a command. */
export interface Sender {
  caller: { name: string };
  idempotency?: Idempotency;
}

interface Prepared {
  version: number;
  advice: Advice | undefined;
}

/** After this many tries, advice that other instances' events have outdated is recorded as it is, with its version. */
const TRIES_FOR_CURRENT_ADVICE = 3;

/** An invitation that was really sent must be recorded, so it waits no longer than this for its advice. */
const ADVICE_WAIT_MS = 10_000;

export function commandReply({ events, state }: Draft): Reply<CommandResult> {
  const event = events.at(0) ?? null;
  return { status: event ? 201 : 200, body: { event, campaign: state.toCampaign() } };
}

/**
 * Carries out commands. Advice is computed first, outside any transaction; the transaction then checks that the
 * campaign is still at the version that the advice was for.
 */
export class Executor {
  /** Keeps this instance's own commands from outdating each other's advice. */
  readonly #turns = new Queues();

  constructor(
    private readonly database: Database,
    private readonly store: CampaignStore,
    private readonly recommender: Recommender,
  ) {}

  execute<Body>(
    id: string,
    { caller, idempotency }: Sender,
    command: Command,
    replyTo: (draft: Draft) => Reply<Body>,
  ): Promise<Reply<Body>> {
    return this.#turns.run(id, async () => {
      for (let attempt = 1; ; attempt++) {
        let prepared: Prepared | undefined;
        try {
          if (command.invitees) prepared = await this.store.glance(id, (state) => this.#prepare(state, command));
        } catch (error) {
          const earlier = await recall<Body>(this.database.prisma, idempotency);
          if (earlier) return earlier;
          throw error;
        }
        try {
          return await this.store.commit(id, caller.name, async (draft, tx) => {
            const earlier = await recall<Body>(tx, idempotency);
            if (earlier) return earlier;
            checkVersion(draft.state, command.expectedVersion);
            const outdated = prepared?.version !== draft.state.version && wantsAdvice(draft.state, command);
            if (outdated && attempt < TRIES_FOR_CURRENT_ADVICE) throw new StaleAdvice();
            await command.draft(draft, prepared?.advice);
            const reply = replyTo(draft);
            await remember(tx, idempotency, reply);
            return reply;
          });
        } catch (error) {
          if (!(error instanceof StaleAdvice)) throw error;
        }
      }
    });
  }

  async #prepare(state: CampaignState, command: Command): Promise<Prepared> {
    return { version: state.version, advice: await this.#advise(state, command) };
  }

  async #advise(state: CampaignState, command: Command): Promise<Advice | undefined> {
    const invitees = inviteesOf(state, command);
    if (typeof invitees === 'number') return this.recommender.onTop(state, invitees);
    if (invitees.length === 0) return undefined;
    const patience = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), ADVICE_WAIT_MS)));
    try {
      return await Promise.race([this.recommender.onChosen(state, invitees, patience.signal), timeUp]);
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    } finally {
      clearTimeout(timer);
      patience.abort();
    }
  }
}

/** Those to advise on. A refusal is left for the transaction to raise, against the latest state. */
function inviteesOf(state: CampaignState, command: Command): string[] | number {
  try {
    const invitees = command.invitees?.(state) ?? [];
    return typeof invitees !== 'number' && invitees.length > MAX_RECOMMENDATIONS ? [] : invitees;
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}

function wantsAdvice(state: CampaignState, command: Command): boolean {
  const invitees = inviteesOf(state, command);
  return typeof invitees === 'number' || invitees.length > 0;
}

import type { CommandResult } from '../api/commands.js';
import type { Advice } from '../api/events.js';
import { MAX_RECOMMENDATIONS } from '../api/recommendations.js';
import { isUnavailable, type Database } from '../db/database.js';
import type { Idempotency, Reply } from '../db/idempotency.js';
import { digestOf } from '../networks/digest.js';
import { barredMask } from './model/audience.js';
import { decide, isAsExpected, type Command } from './model/command.js';
import { record, type Recorded } from './model/record.js';
import { screenOf } from './model/screen.js';
import type { CampaignState } from './model/state.js';
import type { Recommender } from './recommender.js';
import { keepReply, keptReply } from './replies.js';
import { Queues } from './store/queues.js';
import type { CampaignStore } from './store/store.js';

/** Who sends a command. */
export interface Sender {
  caller: { name: string };
  idempotency?: Idempotency;
}

/** Advice, with what it was computed for. */
interface Prepared {
  version: number;
  barsRevision: string | undefined;
  advice: Advice | undefined;
}

/** After this many tries, advice that other instances' events have outdated is recorded as it is, with its version. */
const TRIES_FOR_CURRENT_ADVICE = 3;

export function commandReply({ events, state }: Recorded, command: Command): Reply<CommandResult> {
  const event = events.at(0) ?? null;
  return { status: event ? 201 : 200, body: { event, campaign: state.toCampaign(), ...command.notes?.(state) } };
}

/** Carries out commands, from REST and the socket alike. */
export class Executor {
  /** Keeps this instance's own commands from outdating each other's advice. */
  readonly #turns = new Queues();

  constructor(
    private readonly database: Database,
    private readonly store: CampaignStore,
    private readonly recommender: Recommender,
    private readonly refits: { catchUp(id: string): Promise<void> },
  ) {}

  async execute<Body>(
    id: string,
    { caller, idempotency }: Sender,
    command: Command,
    replyTo: (recorded: Recorded, command: Command) => Reply<Body>,
  ): Promise<Reply<Body>> {
    // Before its turn, so that outcomes are recorded meanwhile.
    if (command.waitsForRefit) await this.refits.catchUp(id);
    return this.#turns.run(id, async () => {
      for (let attempt = 1; ; attempt++) {
        // Advice can take seconds, so it comes before the lock.
        let prepared: Prepared | undefined;
        try {
          if (command.invitees) prepared = await this.store.glance(id, (state) => this.#prepare(state, command));
        } catch (error) {
          const earlier = isUnavailable(error)
            ? undefined
            : await keptReply<Body>(this.database.prisma, id, idempotency);
          if (earlier) return earlier;
          throw error;
        }

        const reply = await this.store.withLock(id, async ({ tx, state, now, writeAhead, append }) => {
          const earlier = await keptReply<Body>(tx, id, idempotency);
          if (earlier) return earlier;
          const invitees = inviteesOf(state, command);
          if (invitees && !willDo(prepared, state, invitees, attempt)) return undefined;
          const digest = command.movesTo && (await digestOf(tx, command.movesTo));
          const advice = invitees ? prepared?.advice : undefined;
          const facts = await decide(state, command, { now, digest, advice, onFirstReport: writeAhead });
          const reply = screenOf(state)(replyTo(await append(facts, caller.name), command));
          await keepReply(tx, idempotency, reply);
          return reply;
        });
        if (reply) return reply;
      }
    });
  }

  /** What a command would do. Nothing is kept. */
  async rehearse(id: string, command: Command): Promise<Recorded> {
    const state = await this.store.copyOf(id);
    const now = new Date(Math.max(Date.now(), Date.parse(state.last.at)));
    return record(this.store.logOf(id), state, await decide(state, command, { now }), { actor: 'dry run', now });
  }

  async #prepare(state: CampaignState, command: Command): Promise<Prepared> {
    const basis = { version: state.version, barsRevision: state.bars?.revision };
    const invitees = inviteesOf(state, command);
    return { ...basis, advice: invitees ? await this.recommender.adviceOn(state, invitees) : undefined };
  }
}

/** Those to advise on, if any. A command that is bound to be refused should not wait for advice first. */
function inviteesOf(state: CampaignState, command: Command): string[] | number | undefined {
  const invitees = command.invitees?.(state) ?? [];
  const count = typeof invitees === 'number' ? invitees : invitees.length;
  const isOpen = state.settings.status === 'active' && isAsExpected(state, command);
  if (!isOpen || count === 0 || count > Math.min(state.budgetLeft, MAX_RECOMMENDATIONS)) return undefined;
  if (typeof invitees === 'number') return invitees;
  return new Set(invitees).size === count && invitees.every((id) => isFree(state, id)) ? invitees : undefined;
}

function isFree({ users, invitations, realization }: CampaignState, id: string): boolean {
  const user = users.indexOf(id);
  return user >= 0 && !invitations.has(user) && !realization.isExcluded(user);
}

/** Whether prepared advice can go into the log. A claim's must at least name users who may still be recommended. */
function willDo(prepared: Prepared | undefined, state: CampaignState, invitees: string[] | number, attempt: number) {
  if (prepared?.version === state.version && prepared.barsRevision === state.bars?.revision) return true;
  if (attempt < TRIES_FOR_CURRENT_ADVICE) return false;
  if (typeof invitees !== 'number') return true;
  const barred = barredMask(state);
  return prepared?.advice?.chosen.every(({ user }) => isFree(state, user) && !barred?.[state.users.indexOf(user)]);
}

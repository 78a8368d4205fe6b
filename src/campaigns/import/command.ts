// A file of outcomes, as one command.
import type { Advice, EventData } from '../../api/events.js';
import type { OutcomesImport } from '../../api/imports.js';
import { quote, Refusal } from '../../api/problems.js';
import { plural } from '../../api/words.js';
import type { OutcomesFile } from '../../files/outcomes/read-outcomes.js';
import { checkNotClosed, type Command } from '../model/command.js';
import type { Fact } from '../model/facts.js';
import type { Recorded } from '../model/record.js';
import { screenOf } from '../model/screen.js';
import type { CampaignState } from '../model/state.js';
import { accountOf, fatesOf } from './account.js';
import { isoOf, type BadRow, type CheckedRows } from './check.js';
import { planImport, type ImportOptions, type Plan } from './plan.js';
import { warningsOf } from './warnings.js';

const PREVIEW_ROWS = 10;
const LISTED_BAD_ROWS = 10_000;
/** A log is cut into events of this many edges, so that none takes long to apply, hash or send. */
const EDGES_PER_EVENT = 2000;

type Told = Omit<OutcomesImport, 'dryRun' | 'events' | 'firstVersion' | 'addedUsers' | 'addedEdges' | 'campaign'>;

export class ImportCommand implements Command {
  readonly expectedVersion: number | undefined;
  /** What the last decision found out, for the answer. */
  #told: Told | undefined;

  constructor(
    private readonly file: OutcomesFile,
    private readonly options: ImportOptions = {},
  ) {
    this.expectedVersion = options.expectedVersion;
  }

  invitees(state: CampaignState): string[] {
    const [{ isLog, answers, bad }, { users, invitations }] = [this.file, state];
    if (isLog || bad.length > 0) return [];
    return [...new Set(screenOf(state)(answers).map(({ user }) => user))].filter((id) => {
      const user = users.indexOf(id);
      return user < 0 ? this.options.unknown !== 'skip' : !invitations.has(user);
    });
  }

  async decide(state: CampaignState, { advice }: { advice?: Advice }): Promise<Fact[]> {
    const [file, options] = [screenOf(state)(this.file), this.options];
    checkNotClosed(state);
    const plan = await planImport(state, file, options);
    if (plan.rows.bad.length > 0) throw refusalOf(file, plan.rows.bad);
    this.#told = {
      understood: file.understood,
      warnings: [...warningsOf(state, file, plan, options), ...file.warnings],
      ...summaryOf(plan.rows),
      invited: plan.rows.uninvited.length,
      completedGames: plan.toComplete.size,
      ...accountOf(state, await fatesOf(state, plan, file.isLog)),
    };
    const mark = { file: file.understood.file, first: state.version + 1 };
    return factsOf(state, plan, file.isLog, advice).map(
      ({ type, data }) => ({ type, data: { ...data, import: mark } }) as Fact,
    );
  }

  /** The answer, once the facts of the last decision are recorded or rehearsed. */
  answer({ events, state }: Pick<Recorded, 'events' | 'state'>, dryRun: boolean): OutcomesImport {
    if (!this.#told) throw new Error('An import has no answer before it is decided.');
    const added = (what: 'users' | 'edges') =>
      events.reduce((sum, { data }) => sum + ('added' in data ? (data.added?.[what] ?? 0) : 0), 0);
    return {
      dryRun,
      ...this.#told,
      addedUsers: added('users'),
      addedEdges: added('edges'),
      events: events.length,
      firstVersion: events.at(0)?.version ?? null,
      campaign: state.toCampaign(),
    };
  }
}

type ImportFact = Extract<Fact, { type: 'users_invited' | 'outcome_recorded' | 'games_completed' }>;

/**
 * A table gives one invitation of all who answered uninvited, one report of all edges, and then each answer, which may
 * complete its game. A log gives its answers, then its joins, then the completions.
 */
function factsOf(state: CampaignState, plan: Plan, isLog: boolean, advice: Advice | undefined): ImportFact[] {
  const { rows, toComplete, completesByEdges } = plan;
  const idOf = (user: number) => state.users.idOf(user);
  const outcome = (data: EventData<'outcome_recorded'>): ImportFact => ({ type: 'outcome_recorded', data });

  const users = rows.uninvited.map(({ user }) => user);
  // The advice is for a list, and holds only if the list is still the one that it was computed for.
  const holds = advice?.chosen.length === users.length && advice.chosen.every(({ user }, at) => user === users[at]);
  const invitations: ImportFact[] =
    users.length > 0 ? [{ type: 'users_invited', data: { users, advice: holds ? advice : undefined } }] : [];

  const edges = rows.report.tellsSomethingNew ? rows.report.edges : [];
  const size = isLog ? EDGES_PER_EVENT : Math.max(1, edges.length);
  const reports = Array.from({ length: Math.ceil(edges.length / size) }, (_, part) =>
    outcome({ edges: edges.slice(part * size, (part + 1) * size) }),
  );

  const completing = (user: number) => (!completesByEdges && toComplete.has(user)) || undefined;
  const answers = [
    ...rows.answers
      .filter(({ user, isNew }) => isNew || completing(user))
      .map(({ row, user }) =>
        outcome({ user: row.user, accepted: row.accepted, complete: completing(user), occurredAt: isoOf(row.time) }),
      ),
    ...plan.awaited.map((user) => outcome({ user: idOf(user), accepted: true, complete: completing(user) })),
  ];
  const completions: ImportFact[] =
    completesByEdges && toComplete.size > 0
      ? [{ type: 'games_completed', data: { users: [...toComplete].map(idOf) } }]
      : [];
  return [...invitations, ...(isLog ? [...answers, ...reports] : [...reports, ...answers]), ...completions];
}

function summaryOf({ said: { answers, edges } }: CheckedRows) {
  const accepted = answers.filter((answer) => answer.accepted).length;
  const joined = edges.filter((edge) => edge.joined).length;
  let [from, to] = [Infinity, -Infinity];
  for (const rows of [answers, edges])
    for (const { time } of rows) if (time !== undefined) [from, to] = [Math.min(from, time), Math.max(to, time)];
  return {
    accepted,
    rejected: answers.length - accepted,
    joined,
    notJoined: edges.length - joined,
    firstAnswers: answers.slice(0, PREVIEW_ROWS).map(({ user, accepted }) => ({ user, accepted })),
    firstEdges: edges.slice(0, PREVIEW_ROWS).map(({ source, target, joined }) => ({ source, target, joined })),
    period: from <= to ? { from: new Date(from).toISOString(), to: new Date(to).toISOString() } : null,
  };
}

/** One fault for each bad row, in the order of the file. */
function inOrder(bad: BadRow[]): BadRow[] {
  return bad.toSorted((a, b) => a.line - b.line).filter(({ line }, at, rows) => line !== rows[at - 1]?.line);
}

/** It is headed by the first row that cannot be read, or else by the first that breaks a rule. */
function refusalOf({ understood }: OutcomesFile, faults: BadRow[]): Refusal {
  const bad = inOrder(faults);
  const { line, code, reason, version } = bad.find((row) => row.code === 'unreadable_file') ?? bad[0];
  const unit = understood.format === 'xlsx' ? 'row' : 'line';
  const others = bad.length > 1 ? ` The file has ${plural(bad.length, 'bad row')} in all.` : '';
  const detail =
    code === 'unreadable_file'
      ? `${quote(understood.file)}, ${unit} ${line}: ${reason}${others}`
      : `Line ${line}: ${reason}${others} Nothing from the file was recorded.`;
  return new Refusal(code, detail, {
    line,
    version,
    table: 'outcomes',
    columns: understood.columns?.map(({ name }) => name),
    badRows: bad.slice(0, LISTED_BAD_ROWS).map(({ line, code, reason }) => ({ line, code, reason })),
    badRowCount: bad.length,
  });
}

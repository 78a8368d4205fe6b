import { Refusal } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import { NetworkBuilder } from '../builder/network-builder.js';
import type { UserCollector } from '../builder/user-collector.js';
import { sinkFor } from '../formats/label-ids.js';
import type { Limits } from '../limits.js';
import type { Input } from '../open/open-input.js';
import type { Report } from '../report.js';
import type { TableReading } from '../tables/table.js';
import { UserTable } from '../user-table.js';
import { readEdgeTable } from './edge-table.js';
import type { EdgeIds } from './id-column.js';

const EDGES_AHEAD = 100_000;
const USERS_AHEAD = 200_000;

/** `goesByLabels` says that the users table names a graph file's nodes by their labels. */
export async function readEdges(
  input: Input,
  builder: NetworkBuilder,
  report: Report,
  options: ImportOptions,
  goesByLabels = false,
): Promise<TableReading> {
  if ('table' in input) return readEdgeTable({ ...input.table, report }, builder, options);
  await input.reader.read(input.text, await sinkFor(input, builder, report, options, goesByLabels), options);
  return { format: input.reader.name, ...input.text.describe() };
}

/** The users at the start of the edges file. The users table is read before that file, and has to be matched to it. */
export class EdgesAhead {
  #users: Promise<UserTable> | undefined;

  constructor(
    private readonly input: Input,
    private readonly options: ImportOptions,
    private readonly limits: Limits,
  ) {}

  /** The ids that the edges file will have. Those of a graph file may turn out to be its labels, so both count. */
  async ids(): ReturnType<EdgeIds> {
    const users = await (this.#users ??= this.#read());
    const ids = new Map<string, number>();
    const count = Math.min(users.count, USERS_AHEAD);
    for (let user = 0; user < count && (this.options.ids !== 'label' || 'table' in this.input); user++)
      ids.set(users.idOf(user), user);
    for (let user = 0; user < count && this.options.ids !== 'id'; user++) {
      const label = users.labelOf(user);
      if (label !== undefined && !ids.has(label)) ids.set(label, user);
    }
    return { size: count, numberOf: ids };
  }

  async areListedByLabel(listed: UserCollector): Promise<boolean> {
    const users = await (this.#users ??= this.#read());
    const [ids, labels] = [new Set<string>(), new Set<string | undefined>()];
    for (let user = 0; user < Math.min(users.count, USERS_AHEAD); user++) {
      ids.add(users.idOf(user));
      labels.add(users.labelOf(user));
    }
    let balance = 0;
    for (let user = 0; user < listed.count; user++) {
      const id = listed.idOf(user);
      balance += Number(labels.has(id)) - 2 * Number(ids.has(id));
    }
    return balance > 0;
  }

  async #read(): Promise<UserTable> {
    const report = this.input.bytes.report.silent();
    const options = { ...this.options, ids: 'id' as const, attributeColumns: undefined };
    const builder = new NetworkBuilder(report, options, {
      ...this.limits,
      maxEdges: Math.min(this.limits.maxEdges, EDGES_AHEAD),
    });
    // The lower limit ends the look ahead. A real fault is met again, and told, when the file is read in earnest.
    await readEdges(this.input, builder, report, options).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
    return new UserTable(builder.users.finish(0).users);
  }
}

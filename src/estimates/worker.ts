// The thread that fits estimates.
import { UserTable, type UserTableData } from '../files/user-table.js';
import type { Estimates, Population } from '../learning/estimates.js';
import { evidenceIn, type Outcomes } from '../learning/evidence.js';
import type { Plan } from '../learning/exploring.js';
import { fitEstimates } from '../learning/fit.js';
import type { Source } from '../learning/samples.js';

/** A campaign at one version, as plain data. The network lies on shared memory, and ψ is a copy. */
export interface Snapshot {
  networkId: string;
  population: Population;
  users: UserTableData;
  outcomes: Outcomes;
}

export interface FitTask {
  own: Snapshot;
  /** Oldest first. */
  sources: Snapshot[];
  plan: Plan | undefined;
}

/** Null if there is no evidence. */
export default function fit({ own, sources, plan }: FitTask): Estimates | null {
  const here = new UserTable(own.users);
  const others = sources.map(({ networkId, population, users, outcomes }): Source => {
    const evidence = evidenceIn(outcomes);
    if (networkId === own.networkId) return { evidence };
    const there = new UserTable(users);
    // 0 until the user's id has been looked up, and then their number here plus 2.
    const numbers = new Int32Array(there.count);
    const userOf = (user: number) => {
      const number = user < there.count ? (numbers[user] ||= here.indexOf(there.idOf(user)) + 2) - 2 : -1;
      return number < 0 ? undefined : number;
    };
    return { evidence, population, userOf };
  });
  const estimates = fitEstimates(own.population, evidenceIn(own.outcomes), { sources: others, plan });
  checkFinite(estimates);
  return estimates.acceptance.outcomes + estimates.joining.outcomes > 0 ? estimates : null;
}

/** The log is for ever, and JSON would turn such a number into null. */
function checkFinite(value: unknown, name = 'estimates'): void {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new RangeError(`The fit gave ${value} for ${name}.`);
  if (typeof value === 'object')
    for (const [key, part] of Object.entries(value ?? {})) checkFinite(part, `${name}.${key}`);
}

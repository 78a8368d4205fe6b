// A table of friendships often holds requests and blocks too, told apart by a column of a few words.
import { quote } from '../../api/problems.js';
import type { ImportOptions, Understood } from '../../api/reading.js';
import { isMissing } from '../numbers.js';
import { counted, type Report } from '../report.js';

/** A column with more different values than this is no status. */
export const MAX_STATUSES = 12;
/** In `statuses`, it stands for a cell without a value. */
const NONE = 'none';
export const NO_FRIENDSHIP =
  /block|pending|request|declin|reject|refus|den(?:y|ied)|remov|delet|unfriend|banned|ignored|cancel|expired|inactive|enem|foe\b/i;
const STATUS_NAME =
  /stat(?:us|e)$|^(?:edge|link)?(?:type|kind|rel(?:ation(?:ship)?)?(?:type)?|interaction|pred(?:icate)?|sign)$|^(?:is)?(?:active|accepted|confirmed|approved|mutual)$/;
// Gephi's column Type says no more than this.
const DIRECTION = /^(?:un)?directed$|^mutual$/i;

export const isStatusName = (key: string) => STATUS_NAME.test(key) || NO_FRIENDSHIP.test(key);

/** Counts the values of one column, for as long as they are few. */
export class StatusColumn {
  readonly counts = new Map<string, number>();
  hasMany = false;

  /** @param option What `statusColumn` would be set to. */
  constructor(
    readonly name: string,
    readonly option: string,
    readonly isNamed: boolean,
  ) {}

  add(text: string, rows = 1): void {
    const value = isMissing(text) ? NONE : text;
    const count = this.counts.get(value);
    if (count === undefined && this.counts.size === MAX_STATUSES) this.hasMany = true;
    else if (rows > 0) this.counts.set(value, (count ?? 0) + rows);
  }

  /** Whether some of its rows may be no friendships. */
  get isDoubtful(): boolean {
    if (this.hasMany) return NO_FRIENDSHIP.test(this.name) && this.counts.has(NONE);
    const values = [...this.counts.keys()].filter((value) => !DIRECTION.test(value));
    const rows = [...this.counts.values()].reduce((sum, count) => sum + count, 0);
    const words = values.filter((value) => value !== NONE);
    if (words.some((value) => NO_FRIENDSHIP.test(value))) return true;
    return this.isNamed ? values.length > 1 : words.length > 1 && rows >= 2 * words.length;
  }
}

/** Keeps the edges whose status was asked for, or else warns that there are several kinds. */
export class Statuses {
  /** In small letters. Nothing if all edges are kept. */
  readonly wanted: string[] | undefined;
  readonly #columns: StatusColumn[] = [];
  readonly #met = new Set<string>();
  #dropped = 0;

  constructor(
    private readonly options: Pick<ImportOptions, 'statuses' | 'statusColumn'>,
    private readonly report: Report,
  ) {
    this.wanted = options.statuses?.split(',').map((status) => status.trim().toLowerCase() || NONE);
  }

  watch(name: string, option: string, isNamed: boolean): StatusColumn {
    return this.#columns[this.#columns.push(new StatusColumn(name, option, isNamed)) - 1];
  }

  keeps(text: string): boolean {
    if (!this.wanted) return true;
    const status = isMissing(text) && !this.wanted.includes(text.toLowerCase()) ? NONE : text.toLowerCase();
    if (this.wanted.includes(status)) return this.#met.add(status).size > 0;
    this.#dropped++;
    return false;
  }

  finish(): Understood['statuses'] {
    const { report, wanted, options } = this;
    const doubtful = this.#columns.filter((column) => column.isDoubtful || wanted || options.statusColumn);
    const [first] = doubtful.sort((a, b) => Number(b.isNamed) - Number(a.isNamed));
    if (!first) {
      if (this.#dropped > 0)
        throw report.refusal('No edge has a status. Set statusColumn to the name that it has in the file.');
      report.warnOfUnused(options, ['statuses', 'statusColumn'], 'no edge has such a status');
      return undefined;
    }
    if (wanted) {
      const holds = `${quote(first.name)} holds ${valuesOf(first)}`;
      if (this.#met.size === 0)
        throw report.refusal(`No edge has a status that was asked for: ${holds}. Set statuses to some of these.`);
      const unmet = wanted.filter((status) => !this.#met.has(status));
      if (unmet.length > 0) report.warnOfUnused({ statuses: unmet.join() }, ['statuses'], holds);
      if (this.#dropped > 0)
        report.warn('statuses_dropped', `Left out ${counted(this.#dropped, 'row')} with another status: ${holds}.`);
    } else for (const column of doubtful) report.warn('statuses_mixed', mixed(column));
    return { column: first.name, values: Array.from(first.counts, ([value, count]) => ({ value, count })) };
  }
}

function valuesOf({ counts, hasMany }: StatusColumn): string {
  return (
    Array.from(counts, ([value, count]) => `${quote(value)} (${count.toLocaleString('en-US')})`).join(', ') +
    (hasMany ? ', …' : '')
  );
}

function mixed(column: StatusColumn): string {
  const values = [...column.counts.keys()];
  const isGood = NO_FRIENDSHIP.test(column.name)
    ? (value: string) => /^(?:none|0|f|false|n|no)$/i.test(value)
    : (value: string) => !NO_FRIENDSHIP.test(value) && !/^(?:none|0|-1|f|false|n|no)$/i.test(value);
  const example = values.find(isGood);
  return (
    `The column ${quote(column.name)} holds ${valuesOf(column)}, and every row was read as a friendship. ` +
    `To keep only some, set statusColumn=${quote(column.option)} and ${example ? `statuses=${quote(example)}` : 'set statuses'}.`
  );
}

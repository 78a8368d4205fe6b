// JSON records as a table: one on each line, or all in one array. Each field is a column.
import type { TextSource } from '../bytes/text-source.js';
import { scanJson, textOf, type Json } from '../formats/json-values.js';
import { checkLength, type Guard } from '../scanning.js';
import { PLAIN, QUOTED, Row, SPOILT } from '../tables/row.js';
import type { Table } from '../tables/table.js';

const MAX_FIELDS = 1000;
const TWO_VALUES = /^\s*(?:\{.*\}|\[.*\])[ \t]*[\r\n]\s*[{[]|^\s*\{[^]*?[\r\n]\}\s*\{/;
const FLAT_FIELD = String.raw`\s*"[^"]*"\s*:\s*(?:"(?:[^"\\]|\\.)*"|[\w.+-]+|\[[^[\]{}]*\])\s*`;
const ONE_RECORD = new RegExp(String.raw`^\s*\{(?=[^]*?"\s*:\s*["\d])${FLAT_FIELD}(?:,${FLAT_FIELD})*\}\s*$`);

/** Whether a text starts with several JSON values, or is one record. `[TSM] mia` above `[TSM] sam` is neither. */
export function isJsonLines(head: string): boolean {
  if (!/^\s*(?:\{\s*"|\[\s*["\d])/.test(head)) return false;
  if (head.trimStart().startsWith('[')) return /^\s*\[[^[\]\r\n]*\][ \t]*[\r\n]\s*\[/.test(head);
  return (
    TWO_VALUES.test(head) ||
    (head.length < 10_000 && ONE_RECORD.test(head) && !/"(?:links|edges|nodes)"\s*:\s*\[/.test(head))
  );
}

/** A record may leave out the fields that it has no value for, so all are read once to find the columns. */
export async function recordTable(text: TextSource, isLines: boolean): Promise<Table> {
  const { report, limits } = text.bytes;
  const guard: Guard = { limits, refusal: report.refusal.bind(report), tooLarge: report.tooLarge.bind(report) };

  /** An array may stand on one line, so its records are counted instead. */
  async function scanRecords(visit: (record: Json, line: number) => boolean | void): Promise<void> {
    let isDone = false;
    await scanJson(text, guard, {
      isSequence: isLines,
      isDone: () => isDone,
      wants: (path) => path.length === (isLines ? 0 : 1),
      value(path, record, line) {
        isDone ||= visit(record, isLines ? line : Number(path[0]) + 1) === false;
      },
    });
  }

  const columns = new Map<string, number>();
  let unnamedLine: number | undefined;
  await scanRecords((record, line) => {
    if (!(record instanceof Map)) return void (unnamedLine ??= line);
    eachField(record, '', (name) => {
      if (!columns.has(name) && columns.set(name, columns.size).size > MAX_FIELDS)
        throw report.tooLarge(
          `The records have more than ${MAX_FIELDS} fields. Export only those that are needed.`,
          line,
        );
    });
  });
  if (!isLines) report.unit = 'row';
  const hasNames = columns.size > 0;
  if (hasNames && unnamedLine !== undefined)
    throw report.refusal(
      'This entry is no object, as the others are. Give it their fields, or remove it.',
      unnamedLine,
    );

  return {
    report,
    hasNames,
    describe: () => ({ format: isLines ? 'jsonl' : 'json', ...text.describe() }),
    async scan(visit) {
      const row = new Row();
      for (const [name, cell] of columns) row.put(cell, name || `column ${cell + 1}`, QUOTED);
      if (hasNames && visit(row) === false) return;
      const values: Json[] = [];
      await scanRecords((record, line) => {
        if (record instanceof Map) {
          values.fill(null);
          eachField(record, '', (name, value) => (values[columns.get(name) ?? 0] = value));
        }
        row.clear(line);
        (record instanceof Map ? values : Array.isArray(record) ? record : [record]).forEach((value, cell) => {
          const text = cellText(value);
          row.put(cell, text, !text.isWellFormed() ? SPOILT : typeof value === 'string' ? QUOTED : PLAIN);
        });
        checkLength(row.size, guard, line);
        return row.count === 0 || visit(row);
      });
    },
  };
}

/** The fields of an object inside a record are columns too, as `user.id`. MongoDB's `{"$oid": …}` is just its value. */
function eachField(record: Map<string, Json>, prefix: string, visit: (name: string, value: Json) => void): void {
  for (const [key, value] of record) {
    const name = prefix !== '' && key.startsWith('$') && record.size === 1 ? prefix.slice(0, -1) : prefix + key;
    if (value instanceof Map) eachField(value, `${name}.`, visit);
    else visit(name, value);
  }
}

/** A list becomes JSON with its items as text. An object among them stands for its `id`. */
function cellText(value: Json): string {
  if (!Array.isArray(value)) return textOf(value) ?? '';
  const itemText = (item: Json) => textOf(item instanceof Map ? item.get('id') : item) ?? (item === null ? null : {});
  return JSON.stringify(value.map(itemText));
}

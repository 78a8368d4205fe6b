import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import { findEnds, findName, nameKey, NAMES, NO_COLUMN } from '../column-names.js';
import { USERS_HEADER } from '../export-headers.js';
import { isMissing, parseNumber } from '../numbers.js';
import type { Report } from '../report.js';
import { firstColumn, optionColumn, type Layout } from '../tables/layout.js';
import { isNumber, listed, valuesIn, type Table } from '../tables/table.js';
import { chooseIdColumn, type EdgeIds } from './id-column.js';

/** Positions from 0, or -1 for a column that is not there. */
type UserColumns = Record<'id' | 'acceptance' | 'label', number>;

export const namesEdges = (keys: string[]) => findEnds(keys) !== undefined && findName(keys, NAMES.acceptance) < 0;

export async function findUserColumns(
  table: Table,
  layout: Layout,
  options: ImportOptions,
  edgeIds: EdgeIds,
): Promise<UserColumns> {
  const { report } = table;
  const { header, body } = layout;
  const keys = header?.cells.map(nameKey) ?? [];
  const given = (option: 'idColumn' | 'acceptanceColumn' | 'labelColumn') => {
    const wanted = options[option];
    if (wanted === NO_COLUMN && option !== 'idColumn' && !keys.includes(NO_COLUMN)) return -1;
    return wanted === undefined ? undefined : optionColumn(layout, option, wanted, report);
  };
  const [givenId, givenAcceptance, givenLabel] = [given('idColumn'), given('acceptanceColumn'), given('labelColumn')];
  const taken = [givenId ?? -1, givenAcceptance ?? -1, givenLabel ?? -1];
  const left = firstColumn(layout);
  if (!header || layout.isUnnamed) {
    const id = givenId ?? (await chooseIdColumn(table, layout, left, taken, edgeIds));
    return unnamedColumns(layout, left, { id, acceptance: givenAcceptance, label: givenLabel }, report);
  }

  if (givenId === undefined && namesEdges(keys))
    throw report.refusal(
      `This is a table of edges, with the columns ${listed(header.cells)}. Give it as the edges file, or set idColumn.`,
      header.line,
    );
  const isExport = header.cells.slice(0, 3).join() === USERS_HEADER;
  const named = givenId ?? (isExport ? 0 : findName(keys, NAMES.id, taken));
  const acceptance = givenAcceptance ?? findName(keys, [...NAMES.acceptance, ...NAMES.probability], [...taken, named]);
  const usual =
    named >= 0
      ? named
      : keys.findIndex((_, column) => column >= left && column !== acceptance && !taken.includes(column));
  if (usual < 0) throw report.refusal('No column holds the ids. Call one id, or set idColumn.', header.line);
  const id = givenId ?? (await chooseIdColumn(table, layout, usual, [...taken, acceptance], edgeIds));
  if (named < 0 && id === usual)
    report.warn(
      'columns_guessed',
      `The ids were taken from ${quote(header.cells[id] || 'the first column')}. For another column, set idColumn.`,
    );
  const label = givenLabel ?? findName(keys, NAMES.label, [...taken, id, acceptance]);

  // Only a column that would be taken is suggested. One of nothing but 0 and 1 is more likely a flag.
  const holdsChances = (name: string, column: number) => {
    const most = /%|percent/i.test(name) ? 100 : 1;
    const chances = valuesIn(body, column)
      .filter((cell) => !isMissing(cell))
      .map(parseNumber);
    return (
      chances.every((chance) => chance >= 0 && chance <= most) && chances.some((chance) => chance > 0 && chance !== 1)
    );
  };
  const unread = header.cells.filter((name, column) => ![id, label].includes(column) && holdsChances(name, column));
  if (givenAcceptance === undefined && acceptance < 0 && unread.length > 0)
    report.warn(
      'columns_ignored',
      `No column is called acceptance. If one of ${listed(unread)} holds the acceptances, set acceptanceColumn.`,
    );
  return { id, acceptance, label };
}

/** Without a header the id comes first, the first column of numbers is the acceptance, and that of text the label. */
function unnamedColumns(
  { body }: Layout,
  left: number,
  { id, acceptance, label }: { id: number; acceptance?: number; label?: number },
  report: Report,
): UserColumns {
  const values = (column: number) => valuesIn(body, column);
  const width = Math.max(0, ...body.map(({ cells }) => cells.length));
  const others = Array.from({ length: Math.min(width, 100) }, (_, column) => column).filter(
    (column) => column >= left && ![id, acceptance, label].includes(column) && values(column).length > 0,
  );
  const [numbers, texts] = [true, false].map((wanted) =>
    others.filter((column) => values(column).some(isNumber) === wanted),
  );
  if ((acceptance === undefined && numbers.length > 1) || (label === undefined && texts.length > 1))
    throw report.refusal(
      'Without a header it is unclear what each column holds. Add one, such as id,acceptance,label.',
      body[0].line,
    );
  if (label === undefined && texts.length > 0)
    report.warn(
      'columns_guessed',
      `There is no header, so column ${id + 1} was read as the id and column ${texts[0] + 1} as the label.`,
    );
  return { id, acceptance: acceptance ?? numbers[0] ?? -1, label: label ?? texts[0] ?? -1 };
}

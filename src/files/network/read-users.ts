import type { ImportOptions } from '../../api/networks.js';
import { bareName, findEnds, findName, nameKey, NAMES, NO_COLUMN } from '../column-names.js';
import type { Report } from '../report.js';
import { offerAttribute } from '../builder/attribute-collector.js';
import type { NetworkBuilder } from '../builder/network-builder.js';
import { UserDeclarations } from '../builder/user-declarations.js';
import { attributeHeading, USERS_HEADER } from '../export-headers.js';
import { QUOTED } from '../tables/row.js';
import type { TableReading } from './edge-table.js';
import {
  describeColumns,
  findLayout,
  firstColumn,
  hasWordAboveNumbers,
  optionColumn,
  scanBody,
  type Layout,
} from '../tables/layout.js';
import {
  chancesIn,
  filled,
  idAt,
  isNumber,
  isNumberOrMissing,
  listed,
  MAX_TITLE_ROWS,
  namedColumn,
  sampleOf,
  type HeaderTest,
  type Table,
} from '../tables/table.js';

type UserColumns = Record<'id' | 'acceptance' | 'label', number>;

const MAX_OFFERED = 500;
const ACCEPTANCE_NAMES = [...NAMES.acceptance, ...NAMES.probability];

export function usersHeaderTest({ idColumn }: ImportOptions): HeaderTest {
  if (idColumn !== undefined && !isNumber(idColumn)) return (cells) => namedColumn(cells, idColumn) >= 0;
  return (cells) => !cells.some(isNumber) && findName(cells.map(nameKey), [...NAMES.id, ...NAMES.acceptance]) >= 0;
}

/** Reads a table of ids, with or without acceptances and labels. */
export async function readUsersTable(
  table: Table,
  builder: NetworkBuilder,
  options: ImportOptions,
): Promise<TableReading> {
  const { report } = table;
  const sample = await sampleOf(table);
  const isHeader = usersHeaderTest(options);
  // A title such as "Player" or "Name: Mia" passes for a header too. The widest candidate is the real one.
  const candidates = sample.rows.slice(0, MAX_TITLE_ROWS).filter(({ cells, marked }) => !marked && isHeader(cells));
  const isFuller = ({ cells }: { cells: string[] }) => findName(cells.map(nameKey), NAMES.acceptance) >= 0;
  const fullest = candidates.find(isFuller);
  const layout = findLayout(sample, {
    header: undefined,
    isHeader: fullest ? (cells) => cells === fullest.cells : isHeader,
    looksLikeHeader: (cells, below) =>
      findEnds(cells.map(nameKey)) !== undefined ||
      cells.some((cell, column) => hasWordAboveNumbers(cells, below, column) && !isNumberOrMissing(cell)),
  });
  const columns = findUserColumns(layout, options, report);
  const described = describeColumns(layout, columns, report);
  const names = described.columns?.map(({ name }) => name) ?? [];
  const stored = builder.wantedAttributes.flatMap((wanted) => {
    const cell = [attributeHeading(wanted), wanted]
      .map((name) => namedColumn(names, name))
      .find((at) => at >= 0 && at < names.length);
    return cell === undefined
      ? []
      : [{ cell, column: builder.attributes.column(wanted, bareName(names[cell]), report) }];
  });
  for (const [cell, column] of described.columns?.slice(0, MAX_OFFERED).entries() ?? []) {
    if (column.readAs !== 'ignored') continue;
    const values = layout.body.map(({ cells }) => cells[cell] ?? '');
    if (filled(values).length > 0 || !sample.isWhole) builder.offer(offerAttribute(bareName(column.name), values));
    if (stored.some((attribute) => attribute.cell === cell)) column.readAs = 'attribute';
  }
  const declarations = new UserDeclarations(builder.users, report);
  const width = layout.header?.cells.length ?? Math.max(...layout.body.map(({ cells }) => cells.length));

  const acceptanceIn = chancesIn(columns.acceptance, layout.header?.cells[columns.acceptance]);
  let rows = 0;
  await scanBody(table, layout, width, (row) => {
    const id = idAt(row, columns.id, 'id', report);
    const { line } = row;
    const label = row.isMissing(columns.label) ? '' : row.text(columns.label);
    const user = declarations.declare({ id, acceptance: acceptanceIn(row), label, line });
    for (const { cell, column } of stored) {
      if (row.isEmpty(cell)) continue;
      if (row.guarded && row.kinds[cell] === QUOTED) column.setTyped(user, row.text(cell), line);
      else column.setBytes(user, row.bytes, row.starts[cell], row.ends[cell], line);
    }
    rows++;
  });
  declarations.finish();
  if (rows === 0) report.warn('no_users', 'The table lists no users.');
  return { ...table.describe(), ...described };
}

function findUserColumns(layout: Layout, options: ImportOptions, report: Report): UserColumns {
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
  const values = (column: number) => filled(body.map(({ cells }) => cells[column] ?? ''));
  if (!header)
    return unnamedColumns(
      layout,
      values,
      { id: givenId ?? left, acceptance: givenAcceptance, label: givenLabel },
      report,
    );

  const isExport = header.cells.slice(0, 3).join() === USERS_HEADER;
  let id = givenId ?? (isExport ? 0 : findName(keys, NAMES.id, taken));
  if (givenId === undefined && findEnds(keys) && findName(keys, NAMES.acceptance) < 0)
    throw report.refusal(
      `This is a table of edges, with the columns ${listed(header.cells)}. Give it as the edges file, or set idColumn.`,
      header.line,
    );
  const acceptance = givenAcceptance ?? findName(keys, ACCEPTANCE_NAMES, [...taken, id]);
  if (id < 0) {
    id = keys.findIndex((_, column) => column >= left && column !== acceptance && !taken.includes(column));
    if (id < 0) throw report.refusal('No column holds the ids. Call one id, or set idColumn.', header.line);
    report.warn(
      'columns_guessed',
      `The ids were taken from ${listed([header.cells[id]])}. For another column, set idColumn.`,
    );
  }
  const label = givenLabel ?? findName(keys, NAMES.label, [...taken, id, acceptance]);
  const unread = header.cells.filter((_, column) => ![id, label].includes(column) && values(column).some(isNumber));
  if (acceptance < 0 && unread.length > 0)
    report.warn(
      'columns_ignored',
      `No column is called acceptance. If one of ${listed(unread)} holds the acceptances, set acceptanceColumn.`,
    );
  return { id, acceptance, label };
}

/** Without a header the id comes first, the first column of numbers is the acceptance, and that of text the label. */
function unnamedColumns(
  { body }: Layout,
  values: (column: number) => string[],
  { id, acceptance, label }: { id: number; acceptance?: number; label?: number },
  report: Report,
): UserColumns {
  const width = Math.max(0, ...body.map(({ cells }) => cells.length));
  const others = Array.from({ length: Math.min(width, 100) }, (_, column) => column).filter(
    (column) => ![id, acceptance, label].includes(column) && values(column).length > 0,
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

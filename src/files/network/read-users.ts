import type { ImportOptions } from '../../api/reading.js';
import { offerAttribute } from '../builder/attribute-collector.js';
import type { NetworkBuilder } from '../builder/network-builder.js';
import { UserDeclarations } from '../builder/user-declarations.js';
import { bareName, findEnds, findName, nameKey, NAMES } from '../column-names.js';
import { attributeHeading } from '../export-headers.js';
import { describeColumns, findLayout, hasWordAboveNumbers, scanBody } from '../tables/layout.js';
import { areMadeUp } from '../tables/program-headers.js';
import { QUOTED } from '../tables/row.js';
import {
  chancesIn,
  filled,
  idAt,
  isNumber,
  isNumberOrMissing,
  MAX_TITLE_ROWS,
  namedColumn,
  sampleOf,
  type HeaderTest,
  type Table,
  type TableReading,
} from '../tables/table.js';
import type { EdgeIds } from './id-column.js';
import { findUserColumns, namesEdges } from './user-columns.js';

const MAX_OFFERED = 500;

/** `isStrict` is for finding the users among other tables, where one of edges must not pass. */
export function usersHeaderTest({ idColumn }: ImportOptions, { isStrict = false } = {}): HeaderTest {
  if (idColumn !== undefined && !isNumber(idColumn)) return (cells) => namedColumn(cells, idColumn) >= 0;
  return (cells) => {
    const keys = cells.map(nameKey);
    return (
      !cells.some(isNumber) &&
      findName(keys, [...NAMES.id, ...NAMES.acceptance]) >= 0 &&
      !(isStrict && namesEdges(keys))
    );
  };
}

/** Reads a table of ids, with or without acceptances, labels and attributes. */
export async function readUsersTable(
  table: Table,
  builder: NetworkBuilder,
  options: ImportOptions,
  edgeIds: EdgeIds,
): Promise<TableReading> {
  const { report } = table;
  const sample = await sampleOf(table);
  const isHeader = usersHeaderTest(options);
  // A title such as "Player" or "Name: Mia" passes for a header too. The widest candidate is the real one.
  const candidates = sample.rows.slice(0, MAX_TITLE_ROWS).filter(({ cells, marked }) => !marked && isHeader(cells));
  const isFuller = ({ cells }: { cells: string[] }) => findName(cells.map(nameKey), NAMES.acceptance) >= 0;
  const fullest = candidates.find(isFuller);
  // pandas' "0,1" is also a user 0 who always accepts, but only if the users are numbered from 0.
  const [{ cells: first = [] } = {}, ...rest] = sample.rows;
  const mayBeNumbers = first.length > 1 && first[0] === '0' && areMadeUp(first) && rest.length > 0;
  const numbersColumns = mayBeNumbers && rest[0].cells[0] !== '1' && !(await edgeIds()).numberOf.has('0');
  const layout = findLayout(sample, {
    header: options.usersHeader,
    isHeader: fullest ? (cells) => cells === fullest.cells : isHeader,
    looksLikeHeader: (cells, below) =>
      numbersColumns ||
      findEnds(cells.map(nameKey)) !== undefined ||
      cells.some(
        (cell) => /^[a-z]+[_ ]id$/i.test(cell) || (!isNumber(cell) && builder.wantedAttributes.includes(cell)),
      ) ||
      cells.some((cell, column) => hasWordAboveNumbers(cells, below, column) && !isNumberOrMissing(cell)),
  });
  const columns = await findUserColumns(table, layout, options, edgeIds);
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
    const isIndex = layout.header?.cells[cell] === '';
    if (!isIndex && (filled(values).length > 0 || !sample.isWhole))
      builder.offer(offerAttribute(bareName(column.name), values));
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

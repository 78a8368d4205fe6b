// Recognises an adjacency list: each row names a user, and then each friend in a cell of their own.
import type { ImportOptions } from '../../api/reading.js';
import { findEnds, findFriendColumns, findListEnds, nameKey } from '../column-names.js';
import { isMissing } from '../numbers.js';
import type { Report } from '../report.js';
import { findRows } from '../tables/find-layout.js';
import { firstColumn, optionColumn, type Layout } from '../tables/layout.js';
import { filled, isNumber, type Sample, type SampleRow } from '../tables/table.js';
import { findUnnamedEnds, holdsFewWords, isFraction, shapeOf } from './column-evidence.js';

export interface Adjacency {
  layout: Layout;
  source: number;
  /** The friends stand in the cells from `target` up to `end`. */
  target: number;
  end: number;
  /** Whether the rows are `mia: sam, lena`. */
  hasColons?: boolean;
  /** Whether neither an option nor a header said so. */
  isGuess?: boolean;
}

export const AS_ADJACENCY = 'If each row lists a user and their friends, set format=adjacency.';
const INTEGER = /^\d+$/;

/** With `format=adjacency` there always is one. */
export function findAdjacency(
  sample: Sample,
  layout: Layout,
  options: ImportOptions,
  report: Report,
): Adjacency | undefined {
  const { format, sourceColumn, targetColumn } = options;
  const isForced = format === 'adjacency';
  if (!isForced && (format === 'edgelist' || format === 'matrix' || targetColumn || options.weightColumn))
    return undefined;
  const given = (option: 'sourceColumn' | 'targetColumn') => {
    const wanted = options[option];
    return wanted === undefined ? undefined : optionColumn(layout, option, wanted, report);
  };

  const { header, body } = layout;
  if (header && !layout.isUnnamed) {
    const keys = header.cells.map(nameKey);
    const numbered = findFriendColumns(header.cells);
    if (numbered && !targetColumn) return { layout, ...numbered, source: given('sourceColumn') ?? numbered.source };
    const [owner, friends] = findEnds(keys) ?? findListEnds(header.cells) ?? [0, 1];
    const spills =
      friends === findListEnds(header.cells)?.[1] &&
      friends === keys.length - 1 &&
      body.some(({ cells }) => cells.length > keys.length);
    if (!isForced && !spills) return undefined;
    const source = given('sourceColumn') ?? owner;
    return { layout, source, target: given('targetColumn') ?? Math.max(friends, source + 1), end: Infinity };
  }

  // A user without friends at the top is no title.
  const hasTitle = header || layout.title.some(({ cells }) => cells.length === 1 && /\s/.test(cells[0]));
  const bare = hasTitle ? layout : findRows(sample, { header: false, isHeader: () => false });
  const left = firstColumn(bare);
  const [source, target] = findUnnamedEnds(bare.body, left);
  const hasColons = showsColons(bare.body, left);
  const found = { layout: bare, source, target, end: Infinity, hasColons };
  if (isForced) {
    const source = given('sourceColumn') ?? found.source;
    return { ...found, source, target: given('targetColumn') ?? Math.max(target, source + 1) };
  }
  if (sourceColumn || (options.weights && !hasColons)) return undefined;
  const rows = bare.body.map((row) => ({
    ...row,
    cells: [row.cells[source] ?? '', ...row.cells.slice(target).filter((cell) => !isMissing(cell))],
  }));
  return hasColons || listsFriends(rows, target > left + 1) ? { ...found, isGuess: true } : undefined;
}

function showsColons(rows: SampleRow[], left: number): boolean {
  const isOwner = (cell: string, column: number) =>
    column === left ? /^[^:]+:(?:\s[^:]*)?$/.test(cell) : !cell.includes(':');
  return rows.length > 0 && rows.every(({ cells }) => cells.every(isOwner));
}

/**
 * Whether what stands after the first two cells is more users, and not a weight, a note or half of an id. After a
 * relation, as in Cytoscape's SIF, a user may have several rows.
 */
function listsFriends(rows: SampleRow[], hasRelation: boolean): boolean {
  const ends = new Set(rows.flatMap(({ cells }) => cells.slice(0, 2)));
  const wide = rows.filter(({ cells }) => cells.length > 2);
  const extras = wide.flatMap(({ cells }) => cells.slice(2));
  const widths = new Set(rows.map(({ cells }) => cells.length));
  if (extras.some((cell) => isFraction(cell) || cell.startsWith('{') || /^-?\d+[.,]\d+$/.test(cell))) return false;
  if (hasRelation && widths.has(1) && !(extras.length > 0 && extras.every(isNumber) && ![...ends].every(isNumber)))
    return true;
  if (extras.length === 0) return false;

  const share = <Item>(items: Item[], test: (item: Item) => boolean) => items.filter(test).length / items.length;
  const hasRowEach = hasRelation || new Set(rows.map(({ cells }) => cells[0])).size >= 0.9 * rows.length;
  const namesEachOnce = share(wide, ({ cells }) => new Set(filled(cells)).size === filled(cells).length) >= 0.8;
  if (!hasRowEach || !namesEachOnce || wide.length < rows.length / 10) return false;
  const recurring = share([...new Set(extras)], (cell) => ends.has(cell));

  if (extras.every(isNumber)) {
    if (widths.size === 1 || ![...ends, ...extras].every((cell) => INTEGER.test(cell))) return false;
    if (widths.has(1) || widths.size > 2) return true;
    // "1 2 3" above "2 4" is an edge with a weight and one without, unless the ids are too large for that.
    const ids = [...ends].map(Number);
    const [least, most] = [Math.min(...ids), Math.max(...ids)];
    const isLikeIds = (cell: string) => Number(cell) >= least / 2 && Number(cell) <= 10 * most;
    const areUsers = recurring > 0 || new Set(extras).size === extras.length;
    return areUsers && extras.every(isLikeIds) && (Math.max(...widths) > 3 || least >= 10);
  }
  if (widths.size === 1) return recurring >= 0.5;
  if (recurring >= 0.3) return true;
  const shapes = new Set([...ends].map(shapeOf));
  const isLinked = ({ cells }: SampleRow) =>
    rows.some((other) => other.cells !== cells && other.cells.some((cell) => cells.includes(cell)));
  const areAlike = share(extras, (cell) => shapes.has(shapeOf(cell))) >= 0.5;
  return areAlike && (widths.size > 2 || !holdsFewWords(rows, 2)) && (wide.length > 1 || isLinked(wide[0]));
}

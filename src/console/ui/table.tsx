import type { ReactNode } from 'react';
import { Loaded, type Readable } from './states.js';

export interface Column<Row> {
  name: string;
  cell: (row: Row) => ReactNode;
  /** Shown in place of the name. */
  heading?: ReactNode;
  /** `number` aligns right; `actions` does too, and hides its heading. */
  kind?: 'number' | 'actions';
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  keyOf: (row: Row, index: number) => string | number;
  empty?: ReactNode;
  /** Stays a grid at phone width, where the rows of other tables become blocks. */
  compact?: boolean;
}

export function Table<Row>({ label, columns, rows, keyOf, empty, compact }: TableProps<Row> & { rows: Row[] }) {
  if (rows.length === 0) return empty;
  return (
    <div className="scroller" tabIndex={compact ? 0 : undefined}>
      <table aria-label={label} className={compact ? undefined : 'stacking'}>
        <thead>
          <tr>
            {columns.map(({ name, heading = name, kind }) => (
              <th key={name} scope="col" className={kind}>
                {kind === 'actions' ? <span className="unseen">{name}</span> : heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={keyOf(row, index)}>
              {columns.map(({ name, kind, cell }) => (
                <td key={name} className={kind} data-label={name}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface Growing {
  hasNextPage: boolean;
  isFetchingNextPage: boolean;
  fetchNextPage: () => unknown;
}

export function ShowMore({ onClick, disabled }: { onClick: () => unknown; disabled?: boolean }) {
  return (
    <button type="button" className="more" disabled={disabled} onClick={() => void onClick()}>
      Show more
    </button>
  );
}

type Pages<Row> = Readable<{ pages: { items: Row[] }[] }> & Growing;

export function Paged<Row>({ query, children }: { query: Pages<Row>; children: (rows: Row[]) => ReactNode }) {
  return (
    <>
      <Loaded query={query}>{({ pages }) => children(pages.flatMap(({ items }) => items))}</Loaded>
      {query.hasNextPage && <ShowMore onClick={query.fetchNextPage} disabled={query.isFetchingNextPage} />}
    </>
  );
}

export function PagedTable<Row>({ query, ...table }: TableProps<Row> & { query: Pages<Row> }) {
  return <Paged query={query}>{(rows) => <Table {...table} rows={rows} />}</Paged>;
}

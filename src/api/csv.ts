// CSV that is safe to open in a spreadsheet, as the server, the CLI and the console all write it.

// A spreadsheet that expects semicolons or tabs starts a new cell after each of them, and after a line break, even
// inside our quotes. Apostrophes already there are guarded too, so that taking one away restores the text.
const CELL_START = String.raw`(?<=^|[;\t\r\n])`;
const FORMULA = String.raw`(?=(?:'|"|[^\S\t\r\n])*[=+\-@＝＋－＠]|(?<=^'?)'*[\t\r])`;
const UNGUARDED = new RegExp(`${CELL_START}${FORMULA}`, 'g');
const GUARDED = new RegExp(`${CELL_START}'${FORMULA}`, 'g');
const NEEDS_QUOTES = /[",;|\t\r\n]|^[\s#%/']|\s$/;

/**
 * Users' text as one CSV cell. An apostrophe goes before whatever a spreadsheet would run as a formula, and quotes
 * around whatever a reader could split, trim or take for a comment. Write numbers as they are, without this.
 */
export function csvCell(text: string): string {
  const guarded = text.replace(UNGUARDED, "'");
  return NEEDS_QUOTES.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** Takes away the apostrophes that `csvCell` added, from a quoted cell's text. */
export function unguard(text: string): string {
  return text.replace(GUARDED, '');
}

/** Text is guarded; numbers and truth values are written as they are, and nothing as an empty cell. */
export type Cell = string | number | boolean | null | undefined;

export function csvLine(cells: Cell[], delimiter = ','): string {
  return `${cells.map((cell) => (typeof cell === 'string' ? csvCell(cell) : String(cell ?? ''))).join(delimiter)}\r\n`;
}

/** A table's columns in order: each one's heading, and how to get its cell from an item. */
export type Columns<Item> = [heading: string, cellOf: (item: Item) => Cell][];

export const csvHeader = <Item>(columns: Columns<Item>, delimiter?: string) =>
  csvLine(
    columns.map(([heading]) => heading),
    delimiter,
  );

export const csvRows = <Item>(columns: Columns<Item>, items: Item[], delimiter?: string) =>
  items
    .map((item) =>
      csvLine(
        columns.map(([, cellOf]) => cellOf(item)),
        delimiter,
      ),
    )
    .join('');

export const csvTable = <Item>(columns: Columns<Item>, items: Item[], delimiter?: string) =>
  csvHeader(columns, delimiter) + csvRows(columns, items, delimiter);

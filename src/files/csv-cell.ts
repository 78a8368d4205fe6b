/** The headers of khop's export. Only in a file that starts with one of them does `unguard` apply. */
export const EDGES_HEADER = 'source,target,probability';
export const USERS_HEADER = 'id,acceptance,label';

// A spreadsheet that expects semicolons or tabs starts a new cell after each of them, and after a line break, even
// inside our quotes. Apostrophes already there are guarded too, so that taking one away restores the text.
const CELL_START = String.raw`(^|[;\t\r\n])`;
const FORMULA = String.raw`(?=(?:'|"|[^\S\t\r\n])*[=+\-@＝＋－＠]|(?<=^'?)'*[\t\r])`;
const UNGUARDED = new RegExp(`${CELL_START}${FORMULA}`, 'g');
const GUARDED = new RegExp(`${CELL_START}'${FORMULA}`, 'g');
const NEEDS_QUOTES = /[",;|\t\r\n]|^[\s#%/']|\s$/;

/**
 * Users' text as one CSV cell. An apostrophe goes before whatever a spreadsheet would run as a formula, and quotes
 * around whatever a reader could split, trim or take for a comment. Write numbers as they are, without this.
 */
export function csvCell(text: string): string {
  const guarded = text.replace(UNGUARDED, "$1'");
  return NEEDS_QUOTES.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** Takes away the apostrophes that `csvCell` added, from a quoted cell's text. */
export function unguard(text: string): string {
  return text.replace(GUARDED, '$1');
}

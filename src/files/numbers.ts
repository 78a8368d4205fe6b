const NUMBER = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:e([+-]?\d{1,4}))?\s*(%?)$/i;
const FRACTION = /^0\.\d+$/;
// What spreadsheets, R, pandas and databases write for a value that is not there.
const MISSING = /^(?:|-|–|—|na|n\/a|#n\/a|<na>|nan|null|none|nil|\\n)$/i;

/** A number, or its text as the file has it ("0,5", "50%"). Nothing, "" or "NA" means that none was given. */
export type Value = number | string | undefined;

/** Stricter than `isMissing`, for where text may stand: "Nan" and "none" can be somebody's name. */
export function isNull(text: string): boolean {
  return /^(?:NA|#?N\/A|<NA>|NULL|null|\(null\)|\\N|NaN|nan|NaT|None)$/.test(text);
}

export function isMissing(text: string): boolean {
  return MISSING.test(text.trim());
}

/** A number with a decimal point or comma, an exponent or a percent sign. NaN if the text is none. */
export function parseNumber(text: string): number {
  if (FRACTION.test(text)) return Number(text);
  const match = NUMBER.exec(text.trim().replace('−', '-'));
  if (!match) return NaN;
  const [, digits, exponent = '0', percent] = match;
  // Moving the exponent gives 7.2% the very value of 0.072; dividing by 100 would not. Adding 0 clears -0.
  const value = Number(`${digits.replace(',', '.')}e${Number(exponent) - (percent ? 2 : 0)}`) + 0;
  return Number.isFinite(value) ? value : NaN;
}

/** A number as text that is read back as that number. Sixteen digits in a row would pass for an id. */
export function numberText(value: number): string {
  return Math.abs(value) < 1e15 ? String(value) : value.toExponential();
}

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * What `parseNumber` gives for plain digits with at most one decimal mark, without making a string. NaN for anything
 * else, and for more digits than one division turns into the nearest double.
 */
export function parseShortDecimal(bytes: Uint8Array, start: number, end: number): number {
  let digits = 0;
  let mark = -1;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= 0x30 && byte <= 0x39) digits = digits * 10 + (byte - 0x30);
    else if ((byte === 0x2e || byte === 0x2c) && mark < 0) mark = at;
    else return NaN;
  }
  const decimals = mark < 0 ? 0 : end - mark - 1;
  if (end - start === (mark < 0 ? 0 : 1) || digits > Number.MAX_SAFE_INTEGER || decimals > 22) return NaN;
  return digits / POWERS_OF_TEN[decimals];
}

/** Nothing if no value was given; NaN if it is no finite number. */
export function numberOf(value: Value): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : NaN;
  return value === undefined || isMissing(value) ? undefined : parseNumber(value);
}

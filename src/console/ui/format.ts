// Numbers are written as in the messages of the server and the CLI. Times are in the browser's zone.
const upTo = (digits: number) => new Intl.NumberFormat('en-US', { maximumFractionDigits: digits });
const [WHOLE, TENTHS, CENTS] = [upTo(0), upTo(1), upTo(2)];
const SMALL = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 2 });
const TIME = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });
const RELATIVE = new Intl.RelativeTimeFormat('en-US');

/** A count, or revenue that was earned. */
export const amount = (value: number) => (Math.abs(value) < 0.1 ? SMALL : CENTS).format(value);

/** An expectation, with no more digits than it deserves. */
export function estimate(value: number): string {
  return (Math.abs(value) >= 100 ? WHOLE : Math.abs(value) >= 1 ? TENTHS : SMALL).format(value);
}

/** With spaces that do not break. */
export const perHop = (revenuePerHop: number[]) => revenuePerHop.map(amount).join('\u00a0/\u00a0');
export const percent = (share: number) => `${(share < 0.01 ? SMALL : WHOLE).format(100 * share)}%`;
export const time = (iso: string) => TIME.format(new Date(iso));
export const capitalized = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

export const SECONDS_IN = { day: 86_400, hour: 3600, minute: 60, second: 1 } as const;

export function relativeTime(iso: string, now: number): string {
  const seconds = (Date.parse(iso) - now) / 1000;
  // To the nearest unit, so that a limit of three days reads as three days when it has just begun.
  const rounded = (unit: keyof typeof SECONDS_IN) => Math.round(Math.abs(seconds) / SECONDS_IN[unit]);
  const unit = rounded('hour') >= 24 ? 'day' : rounded('minute') >= 60 ? 'hour' : 'minute';
  if (Math.abs(seconds) >= SECONDS_IN.minute) return RELATIVE.format(Math.sign(seconds) * rounded(unit), unit);
  return seconds > 10 ? 'within a minute' : 'just now';
}

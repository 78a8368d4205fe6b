// Markdown tables, to paste into docs/figures.md.
import fs from 'node:fs';

export function heading(text) {
  console.log(`\n### ${text}\n`);
}

/** Prints the head of a table, and returns a function that prints a row. */
export function table(...columns) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  row(...columns);
  row(...columns.map(() => '---'));
  return row;
}

/** To three digits. */
export const short = (value) => Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 6 });

export function quantile(values, share) {
  return Float64Array.from(values).sort()[Math.min(values.length - 1, Math.floor(share * values.length))];
}

export const median = (values) => quantile(values, 0.5);

/** The milliseconds that `work` takes. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** A process's peak memory, on Linux; NaN elsewhere. */
export function peakMegabytes(pid) {
  const file = `/proc/${pid}/status`;
  return fs.existsSync(file) ? /VmHWM:\s*(\d+)/.exec(fs.readFileSync(file, 'utf8'))[1] / 1024 : NaN;
}

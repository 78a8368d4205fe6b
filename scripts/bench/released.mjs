// `--released DIR` names a built checkout of an earlier release, which the benchmarks then time in the same run.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

/** The path of a file under the checkout's dist/, such as `cli/main.js`; undefined without a checkout. */
export function releasedFile(folder, file) {
  if (folder === undefined) return undefined;
  const found = path.resolve(folder, 'dist', file);
  if (!fs.existsSync(found)) throw new Error(`--released: there is no ${found}. Run npm ci in that checkout first.`);
  return found;
}

/** A module of the checkout, such as `engine/index.js`; undefined without a checkout. */
export async function importReleased(folder, file) {
  const found = releasedFile(folder, file);
  return found && import(pathToFileURL(found).href);
}

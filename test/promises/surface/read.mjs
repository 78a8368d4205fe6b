import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const DESCRIBE = fileURLToPath(new URL('describe.mjs', import.meta.url));

/** All that programs can rely on in the built checkout at `root`, whose server runs at `url`. */
export async function readSurface(root, url) {
  const { stdout } = await promisify(execFile)(process.execPath, [DESCRIBE, root], { maxBuffer: 1 << 26 });
  return { openapi: await (await fetch(`${url}/openapi.json`)).json(), ...JSON.parse(stdout) };
}

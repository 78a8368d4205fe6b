import fs from 'node:fs';
import path from 'node:path';
import { isGuess } from '../api/guess.js';
import { createRandom, deriveSeed } from '../engine/index.js';
import type { NetworkData } from '../files/network-data.js';
import { readNetwork } from '../files/network/read-network.js';
import { readSettings } from '../config/settings.js';
import { warningLines } from './networks.js';
import { checkRegular, importOptionsOf, type NetworkOptions } from './options.js';
import { note, Progress } from './output.js';

/** Reads a network as the server would. If nobody has an acceptance, each is drawn uniformly, as in the paper. */
export async function readLocalNetwork(
  file: string,
  options: NetworkOptions & { seed: number },
): Promise<NetworkData & { drawn: boolean }> {
  const open = (name: string) => ({ name: path.basename(name), fd: fs.openSync(checkRegular(name), 'r') });
  const files = { edges: open(file), users: options.users ? open(options.users) : undefined };
  const { data, warnings, acceptanceGiven } = await Progress.during((progress) =>
    readNetwork(files, {
      ...importOptionsOf(options),
      limits: readSettings().fileLimits,
      onProgress: (read, total) => progress.update('reading', read / total),
    }),
  );
  for (const opened of Object.values(files)) if (opened) fs.closeSync(opened.fd);

  const drawn = !acceptanceGiven && options.acceptance === undefined;
  if (drawn) data.acceptance.set(data.acceptance.map(createRandom(deriveSeed(options.seed, -1))));
  warningLines(warnings.filter(({ code }) => !drawn || code !== 'default_acceptance')).forEach(note);
  return { ...data, drawn, given: drawn ? { ...data.given, acceptance: 'all' } : data.given };
}

export function isLocalGuess({ given, sources }: NetworkData, revenuePerHop: number[]): boolean {
  return isGuess({ given, graph: { edgeCount: sources.length } }, revenuePerHop.length - 1);
}

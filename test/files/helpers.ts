import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Refusal } from '../../src/api/problems.js';
import type { NetworkData } from '../../src/files/network-data.js';
import { readNetwork, type ReadOptions } from '../../src/files/network/read-network.js';
import { readOutcomes } from '../../src/files/outcomes/read-outcomes.js';
import { UserTable } from '../../src/files/user-table.js';
import { valuesOf } from '../../src/learning/attributes.js';

export type Content = string | Buffer;

/** Closing the file afterwards also proves that the reader left it open. */
async function withFile<Result>(
  name: string,
  content: Content,
  use: (file: { name: string; fd: number }) => Promise<Result>,
) {
  const folder = mkdtempSync(join(tmpdir(), 'khop-files-'));
  writeFileSync(join(folder, name), content);
  const fd = openSync(join(folder, name), 'r');
  try {
    return await use({ name, fd });
  } finally {
    closeSync(fd);
    rmSync(folder, { recursive: true });
  }
}

export function listed(data: NetworkData) {
  const table = new UserTable(data.users);
  const ids = Array.from({ length: table.count }, (_, user) => table.idOf(user));
  return {
    ids,
    users: ids.map((id, user) => [id, data.acceptance[user], table.labelOf(user)]),
    kinds: Object.fromEntries(data.attributes.map(({ name, kind }) => [name, kind])),
    values: ids.map((_, user) => valuesOf(data.attributes, user)),
    edges: Array.from(data.sources, (source, edge) => [ids[source], ids[data.targets[edge]], data.probability[edge]]),
  };
}

/** Reads a network from files without an extension. `codes` leaves out the warnings about defaults. */
export async function read(content: Content, { users, ...options }: ReadOptions & { users?: Content } = {}) {
  const network = await withFile('edges', content, (edges) =>
    users === undefined
      ? readNetwork({ edges }, options)
      : withFile('users', users, (users) => readNetwork({ edges, users }, options)),
  );
  const codes = network.warnings.map(({ code }) => code).filter((code) => !code.startsWith('default_'));
  return { ...network, ...listed(network.data), codes };
}

export function outcomes(content: Content, options?: Parameters<typeof readOutcomes>[1]) {
  return withFile('outcomes', content, (file) => readOutcomes(file, options));
}

export async function refusal(reading: Promise<unknown>) {
  const error = await reading.then(
    () => new Error('The file was read, and should have been refused'),
    (error) => error,
  );
  if (!(error instanceof Refusal)) throw error;
  return { code: error.code, line: error.fields.line, message: error.message };
}

/** A network's edges as `mia-sam sam-lena`. */
export function pairs({ edges }: { edges: unknown[][] }): string {
  return edges.map(([source, target]) => `${source}-${target}`).join(' ');
}

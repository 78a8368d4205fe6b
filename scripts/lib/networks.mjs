import fs from 'node:fs';
import path from 'node:path';
import { readNetwork } from '../../dist/files/network/read-network.js';

export async function readFiles(edges, users, options = {}) {
  const open = (file) => file && { name: path.basename(file), fd: fs.openSync(file, 'r') };
  const files = { edges: open(edges), users: open(users) };
  try {
    return (await readNetwork(files, options)).data;
  } finally {
    for (const file of Object.values(files)) if (file) fs.closeSync(file.fd);
  }
}

export async function fileOf(file) {
  return new File([await fs.openAsBlob(file)], path.basename(file));
}

/** Writes a generated network as CSV. `cells` gives an edge's row. */
export function writeCsv(file, header, count, cells) {
  const fd = fs.openSync(file, 'w');
  fs.writeSync(fd, `${header}\n`);
  for (let first = 0; first < count; first += 10_000) {
    fs.writeSync(
      fd,
      Array.from({ length: Math.min(10_000, count - first) }, (_, row) => `${cells(first + row)}\n`).join(''),
    );
  }
  fs.closeSync(fd);
  return file;
}

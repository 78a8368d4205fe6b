import { crc32, deflateRawSync } from 'node:zlib';

/** A zip of these paths and contents. With `claimedSize`, it lies about the size of each. */
export function zip(parts, { stored = false, claimedSize = 0 } = {}) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(parts)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content)];
    const data = stored ? plain : deflateRawSync(plain);
    const sizes = [crc32(plain), data.length, claimedSize || plain.length];
    const shared = Buffer.concat([
      integers(2, 20, 0, stored ? 0 : 8, 0, 0),
      integers(4, ...sizes),
      integers(2, name.length, 0),
    ]);
    bodies.push(Buffer.concat([integers(4, 0x04034b50), shared, name, data]));
    directory.push(
      integers(4, 0x02014b50),
      integers(2, 20),
      shared,
      integers(2, 0, 0, 0),
      integers(4, 0, offset),
      name,
    );
    offset += bodies[bodies.length - 1].length;
  }
  const listing = Buffer.concat(directory);
  const end = [
    integers(4, 0x06054b50, 0),
    integers(2, bodies.length, bodies.length),
    integers(4, listing.length, offset),
  ];
  return Buffer.concat([...bodies, listing, ...end, integers(2, 0)]);
}

function integers(width, ...values) {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, at) => bytes.writeUIntLE(value, at * width, width));
  return bytes;
}

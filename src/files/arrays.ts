type NumberArray = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float64Array;

interface NumberArrayType<Numbers extends NumberArray> {
  new (buffer: SharedArrayBuffer): Numbers;
  readonly BYTES_PER_ELEMENT: number;
}

/** Zeros on memory that threads can share. */
export function shared<Numbers extends NumberArray>(Type: NumberArrayType<Numbers>, length: number): Numbers {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
}

/** The first `length` values, copied to memory that threads can share. */
export function sharedCopy<Numbers extends NumberArray>(values: Numbers, length: number): Numbers {
  const copy = shared(values.constructor as NumberArrayType<Numbers>, length);
  copy.set(values.subarray(0, length));
  return copy;
}

/** The array itself if it has `length` slots, or else a copy of at least twice its size, padded with zeros. */
export function withRoom<Numbers extends NumberArray>(values: Numbers, length: number): Numbers {
  if (length <= values.length) return values;
  const Type = values.constructor as new (length: number) => Numbers;
  const larger = new Type(Math.max(length, 2 * values.length));
  larger.set(values);
  return larger;
}

/** The same memory as a Buffer, which can decode text. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

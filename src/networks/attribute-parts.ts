// Attributes as parts of a stored network. `attributes` is a JSON list of their summaries. The arrays of the one at
// position N are `attribute.N.values`, or `.codes` with the JSON `.categories`, or `.bytes` with `.offsets`.
import { MAX_LISTED_CATEGORIES, type AttributeSummary } from '../api/attributes.js';
import { MISSING, userCountOf, type Attribute } from '../learning/attributes.js';
import type { PartReader } from './chunks.js';

export const SUMMARY_PART = 'attributes';

const json = (value: unknown) => Buffer.from(JSON.stringify(value));

export function summaryOf(attribute: Attribute): AttributeSummary {
  const { name, kind } = attribute;
  let missing = 0;
  if (attribute.kind === 'number') {
    let [min, max] = [Infinity, -Infinity];
    for (let user = 0; user < attribute.values.length; user++) {
      const value = attribute.values[user];
      if (Number.isNaN(value)) missing++;
      if (value < min) min = value;
      if (value > max) max = value;
    }
    return { name, kind, missing, ...(min <= max && { min, max }) };
  }
  if (attribute.kind === 'text') {
    const { offsets } = attribute;
    for (let user = 0; user < userCountOf(attribute); user++) if (offsets[user] === offsets[user + 1]) missing++;
    return { name, kind, missing };
  }
  const counts = new Uint32Array(attribute.kind === 'category' ? attribute.categories.length + 1 : 3);
  for (let user = 0; user < attribute.codes.length; user++) counts[attribute.codes[user]]++;
  if (attribute.kind === 'boolean') return { name, kind, missing: counts[MISSING] };
  const { categories } = attribute;
  const commonest = [...categories.keys()]
    .sort((a, b) => counts[b + 1] - counts[a + 1])
    .slice(0, MAX_LISTED_CATEGORIES);
  return {
    name,
    kind,
    missing: counts[MISSING],
    categoryCount: categories.length,
    categories: commonest.map((category) => categories[category]),
  };
}

export function attributeParts(attributes: Attribute[]): Record<string, ArrayBufferView> {
  if (attributes.length === 0) return {};
  const parts: Record<string, ArrayBufferView> = { [SUMMARY_PART]: json(attributes.map(summaryOf)) };
  for (const [position, { name, kind, ...arrays }] of attributes.entries())
    for (const [field, array] of Object.entries<string[] | ArrayBufferView>(arrays))
      parts[`attribute.${position}.${field}`] = Array.isArray(array) ? json(array) : array;
  return parts;
}

/** The list that a JSON part holds. A part that is not there is an empty one. */
export function listIn<Item>(bytes: Uint8Array): Item[] {
  return bytes.length === 0 ? [] : (JSON.parse(Buffer.from(bytes).toString()) as Item[]);
}

export async function readAttributes(read: PartReader, userCount: number): Promise<Attribute[]> {
  const attributes: Attribute[] = [];
  for (const { name, kind } of listIn<AttributeSummary>(new Uint8Array(await read(SUMMARY_PART)))) {
    const field = (field: string) => read(`attribute.${attributes.length}.${field}`);
    if (kind === 'number') attributes.push({ name, kind, values: new Float64Array(await field('values')) });
    else if (kind === 'boolean') attributes.push({ name, kind, codes: new Uint8Array(await field('codes')) });
    else if (kind === 'text') {
      const [bytes, offsets] = [new Uint8Array(await field('bytes')), new Uint32Array(await field('offsets'))];
      attributes.push({ name, kind, bytes, offsets });
    } else {
      const [codes, categories] = [await field('codes'), listIn<string>(new Uint8Array(await field('categories')))];
      const width = codes.byteLength / userCount;
      const numbers =
        width === 1 ? new Uint8Array(codes) : width === 2 ? new Uint16Array(codes) : new Uint32Array(codes);
      attributes.push({ name, kind, categories, codes: numbers });
    }
  }
  return attributes;
}

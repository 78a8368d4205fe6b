import type { AttributeSummary } from './attributes.js';
import type { NetworkUser } from './networks.js';
import { plural } from './words.js';

export const KIND_WORDS = { number: 'numbers', boolean: 'yes or no', category: 'categories', text: 'unique text' };

const figure = (value: number) =>
  value.toLocaleString('en-US', { maximumSignificantDigits: 6, useGrouping: Math.abs(value) >= 1e4 });

/** What an attribute holds: "numbers from 1 to 60", "3 categories: EU, US, APAC". */
export function attributeWords({ kind, min, max, categories = [], categoryCount = 0 }: AttributeSummary): string {
  if (min !== undefined && max !== undefined) return `numbers from ${figure(min)} to ${figure(max)}`;
  if (kind === 'text') return 'unique text, never learned from';
  if (kind !== 'category') return KIND_WORDS[kind];
  const count = categoryCount === 1 ? plural(1, 'category') : `${figure(categoryCount)} categories`;
  return `${count}: ${categories.slice(0, 5).join(', ')}${categoryCount > 5 ? ', …' : ''}`;
}

/** A user's values in a line: "level 12 · partner yes". */
export function valueWords(attributes: NetworkUser['attributes'] = {}): string {
  return Object.entries(attributes)
    .map(([name, value]) => `${name} ${typeof value === 'boolean' ? (value ? 'yes' : 'no') : value}`)
    .join(' · ');
}

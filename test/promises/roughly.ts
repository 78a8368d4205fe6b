import { expect } from '@jest/globals';

/** Gains may be summed in another order, so a fraction need only agree to nine places. */
export function roughly(value) {
  if (typeof value === 'number') return Number.isInteger(value) ? value : expect.closeTo(value, 9);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(roughly);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, roughly(field)]));
}

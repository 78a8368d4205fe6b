/** A given chance of 1 is taken as this, so that outcomes can still lower it. A given 0 stays 0. */
const MOST_CERTAIN = 0.995;

/** 90% of a normal number lies within this many standard deviations. */
export const Z_90 = 1.644854;

export const sigmoid = (logit: number) => 1 / (1 + Math.exp(-logit));

export function logitOf(chance: number): number {
  const bounded = Math.min(chance, MOST_CERTAIN);
  return Math.log(bounded / (1 - bounded));
}

/** The logit of the mean of σ(x) for a normal x, by MacKay's approximation. */
export const flatten = (logit: number, variance: number) => logit / Math.sqrt(1 + (Math.PI / 8) * variance);

/** A standard normal number, by Box and Muller's method. */
export function normalFrom(random: () => number): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

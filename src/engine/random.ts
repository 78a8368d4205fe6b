/** A bijection on 32-bit integers in which every input bit affects every output bit (MurmurHash3's finaliser). */
function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

const absorb = (state: number, value: number) => scramble((state + 0x9e3779b9) ^ scramble(value | 0));

/** What a seed is used for. Each use gets its own numbers, so that a strategy cannot foresee a world of the same seed. */
export const Stream = { sequence: 1, derived: 2, answers: 3, edges: 4, samples: 5, order: 6 } as const;

export function checkSeed(seed: number): void {
  if (!Number.isSafeInteger(seed) || seed < 0) {
    throw new RangeError(`The seed is ${seed}; it must be a whole number from 0 to ${Number.MAX_SAFE_INTEGER}.`);
  }
}

/** Folds a seed and its use into the 32-bit key that `uniformAt` takes. */
export function keyOf(seed: number, stream: number, index = 0): number {
  checkSeed(seed);
  return absorb(absorb(absorb(scramble(stream), seed / 2 ** 32), seed), index);
}

/** A number in [0, 1) that depends only on its arguments, so draws can be made in any order and need no memory. */
export function uniformAt(key: number, first: number, second = 0): number {
  return (absorb(absorb(key, first), second) >>> 0) / 2 ** 32;
}

/** The draw that decides the edge between two users, whichever of them asks. */
export function uniformAtEdge(key: number, a: number, b: number): number {
  return a < b ? uniformAt(key, a, b) : uniformAt(key, b, a);
}

/**
 * 32 draws for an edge at once: of the bits in `wanted`, each stays set with the given chance. It compares 32 uniform
 * numbers with the chance digit by digit in binary, which settles them all in about seven rounds.
 */
export function bitsAtEdge(key: number, a: number, b: number, chance: number, wanted: number): number {
  if (chance === 1 || wanted === 0) return wanted;
  const edgeKey = absorb(absorb(key, Math.min(a, b)), Math.max(a, b));
  let below = 0;
  for (let round = 0, rest = chance; wanted !== 0 && rest > 0; round++) {
    const ones = absorb(edgeKey, round);
    rest *= 2;
    if (rest < 1) wanted &= ~ones;
    else {
      rest -= 1;
      below |= wanted & ~ones;
      wanted &= ones;
    }
  }
  return below;
}

/** The seed of the `index`th of many independent runs under one seed. */
export function deriveSeed(seed: number, index: number): number {
  const high = keyOf(seed, Stream.derived, index);
  return (high >>> 11) * 2 ** 32 + (absorb(absorb(high, seed), index) >>> 0);
}

/** A repeatable stand-in for `Math.random` (the sfc32 generator). Not for secrets. */
export function createRandom(seed: number): () => number {
  const state = Int32Array.from({ length: 4 }, (_, index) => keyOf(seed, Stream.sequence, index));
  return () => {
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return (result >>> 0) / 2 ** 32;
  };
}

// A rule's terms as comparisons that a person can read: who says yes how many times as often.
import type { Estimates } from '../api/estimates.js';
import type { Population, Rule, Scale, Term } from '../learning/estimates.js';
import { attributeOf } from '../learning/features.js';
import { logitOf, sigmoid, Z_90 } from '../learning/logistic.js';

type Effect = Estimates['effects'][number];

/** An effect is listed once it is this many standard deviations from 0. */
const LEANING = 0.75;
/** Nobody needs to hear of a smaller difference, however sure it is. */
const LEAST_RATIO = 1.05;

const FRACTIONS: [number, string][] = [
  [1 / 10, 'a tenth'],
  [1 / 5, 'a fifth'],
  [1 / 4, 'a quarter'],
  [1 / 3, 'a third'],
  [1 / 2, 'half'],
  [2 / 3, 'two thirds'],
  [3 / 4, 'three quarters'],
  [2, 'twice'],
];

export const twoDigits = (value: number) => value.toLocaleString('en-US', { maximumSignificantDigits: 2 });

function times(ratio: number): string {
  const near = FRACTIONS.find(([fraction]) => Math.abs(Math.log(ratio / fraction)) < 0.06);
  return near?.[1] ?? `${twoDigits(ratio)} times`;
}

interface Comparison {
  who: string;
  /** By how many units of the feature they differ from the others. */
  units: number;
  /** Their share of both groups, which places the two around the mean chance. */
  share?: number;
}

/** 1, 2 or 5 times a power of ten. */
function roundStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => value / power < 1.42 * step) ?? 10);
}

/** A round difference in a number, as words and as units of its feature. */
function stepOf(attribute: string | null, { log, sd }: Scale) {
  if (attribute === null) return { more: 'twice as many friends', units: Math.LN2 / sd };
  if (log) return { more: `twice as much “${attribute}”`, units: Math.LN2 / sd };
  const step = roundStep(1.5 * sd);
  return { more: `${twoDigits(step)} more in “${attribute}”`, units: step / sd };
}

function comparisonOf(population: Population, { feature, contrast }: Term, on: Effect['on']): Comparison {
  switch (feature.kind) {
    case 'category':
      return { who: `Users whose “${feature.attribute}” is “${feature.value}”`, units: 1, share: contrast?.share };
    case 'missing':
      return { who: `Users without a value for “${feature.attribute}”`, units: 1 };
    case 'same':
      return { who: `Friends with the same “${feature.attribute}”`, units: 1 };
    case 'closeness':
      return { who: 'Friends with twice the share of friends in common', units: Math.LN2 / feature.scale.sd };
    case 'given': {
      const who = on === 'acceptance' ? 'Users' : 'Friends';
      return { who: `${who} whose given odds are twice as high, once that is allowed for,`, units: Math.LN2 };
    }
    case 'number':
    case 'curve':
    case 'gap':
      break;
  }
  const { kind, attribute, scale } = feature;
  const name = attribute === null ? 'number of friends' : `“${attribute}”`;
  if (kind === 'curve') return { who: `Users whose ${name} is far from the usual, either way,`, units: 1 };
  if (attribute !== null && attributeOf(population, attribute)?.kind === 'boolean')
    return kind === 'gap'
      ? { who: `Friends who differ in ${name}`, units: 1 / scale.sd }
      : { who: `Users with yes for ${name}`, units: 1 / scale.sd, share: scale.mean };
  const { more, units } = stepOf(attribute, scale);
  return { who: kind === 'gap' ? `Friends of whom one has ${more}` : `Users with ${more}`, units };
}

/** The effects that the evidence leans towards, with how many standard deviations each is from 0. */
function effectsIn(population: Population, rule: Rule, on: Effect['on']): (Effect & { strength: number })[] {
  return rule.terms.flatMap((term) => {
    const { feature } = term;
    const { effect, sd } = term.contrast ?? term;
    const { who, units, share = 0.5 } = comparisonOf(population, term, on);
    const usual = logitOf(rule.mean);
    const [low, ratio, high] = [term.low, Math.min(term.high, Math.max(term.low, effect)), term.high].map((logit) => {
      const difference = units * logit;
      return Number((sigmoid(usual + (1 - share) * difference) / sigmoid(usual - share * difference)).toPrecision(4));
    });
    const strength = Math.abs(effect) / sd;
    if (!(strength >= LEANING && Math.max(ratio, 1 / ratio) >= LEAST_RATIO)) return [];
    const clear = strength >= Z_90 && term.low * term.high > 0;
    const verb =
      on === 'acceptance' ? 'accept' : who.startsWith('Users') ? 'join or draw in a friend' : 'join each other';
    const interval = `90% interval: ${twoDigits(low)} to ${twoDigits(high)} times`;
    const sentence = `${who} ${clear ? '' : 'may '}${verb} about ${times(ratio)} as often (${interval}).`;
    const attribute = 'attribute' in feature ? feature.attribute : null;
    const value = feature.kind === 'category' ? feature.value : undefined;
    return {
      on,
      kind: feature.kind,
      attribute,
      value,
      who: who.replace(/,$/, ''),
      ratio,
      low,
      high,
      clear,
      sentence,
      strength,
    };
  });
}

export function effectsOf(population: Population, rules: Record<Effect['on'], Rule>): Effect[] {
  return [...effectsIn(population, rules.acceptance, 'acceptance'), ...effectsIn(population, rules.joining, 'joining')]
    .sort((a, b) => b.strength - a.strength)
    .map(({ strength: _strength, ...effect }) => effect);
}

// The features that a network offers, with their scales. They follow from the network alone.
import { endsOf, probabilityOf, type Graph } from '../engine/index.js';
import { MISSING, type Attribute } from './attributes.js';
import { commonFriendsOf } from './common-friends.js';
import type { Feature, Population, Scale } from './estimates.js';
import { closenessOf, numbersInto, signedLog } from './features.js';
import { logitOf } from './logistic.js';
import { GIVEN_SLOPE, priorsFor, type Prior, type Priors } from './priors.js';

/** A category of fewer users is not learned from: it would say little, and could name a person. */
const FEWEST_IN_CATEGORY = 5;
const USER_SAMPLE = 8000;
const EDGE_SAMPLE = 2000;
/** A number that is more lopsided than this, such as a count of views, is taken by its logarithm. */
const MOST_SKEW = 3;

/** With more attributes than this, none gets a curve or a gap: the time of a fit grows with the cube of its effects. */
const MOST_IN_DETAIL = 24;

/** Features whose effects share a prior width. */
export interface Candidate {
  features: Feature[];
  prior: Prior;
}

export interface Candidates {
  level: Prior;
  echo: Prior;
  list: Candidate[];
  /** The mean logit of the given chances. */
  typicalLogit: number;
}

/** At most `most` of the numbers below `count`, spread over them by the golden ratio so that no pattern in their order shows. */
export function spreadOver(count: number, most: number): Int32Array {
  if (count <= most) return Int32Array.from({ length: count }, (_, at) => at);
  return Int32Array.from({ length: most }, (_, at) => Math.floor(((at * 0.6180339887498949) % 1) * count)).sort();
}

/** What needs working out once for a network. */
export interface Survey {
  acceptance: Candidates;
  joining: Candidates;
  /** A fair sample of its edges. */
  edges: { sources: Int32Array; targets: Int32Array };
}

const surveys = new WeakMap<Population, Survey>();

export function surveyOf(population: Population): Survey {
  let survey = surveys.get(population);
  if (!survey) surveys.set(population, (survey = takeSurvey(population)));
  return survey;
}

function takeSurvey(population: Population): Survey {
  const { graph, attributes, given } = population;
  const users = spreadOver(graph.userCount, USER_SAMPLE);
  const edges = Array.from(spreadOver(graph.edgeCount, EDGE_SAMPLE));
  const ends = edges.map((edge) => endsOf(graph, edge));
  const traits = [friendsTrait(population, users), ...attributes.map((one) => traitOf(population, one, users))];

  const candidates = (chances: number[], isGiven: boolean, ofEdges: boolean): Candidates => {
    const logits = scaleOf(chances.filter((chance) => chance > 0).map(logitOf));
    const priors = priorsFor(isGiven, logits.sd > 0);
    const list = traits.flatMap((trait) => trait(priors, ofEdges));
    if (logits.sd > 0) list.push(single({ kind: 'given', scale: { ...logits, sd: 1 } }, GIVEN_SLOPE));
    const closeness = ofEdges && scaleOf(ends.map(([a, b]) => closenessOf(graph, a, b, commonFriendsOf(graph, a, b))));
    if (closeness && closeness.sd > 0) list.push(single({ kind: 'closeness', scale: closeness }, priors.structure));
    return { level: priors.level, echo: priors.echo, list, typicalLogit: logits.mean };
  };
  const acceptances = Array.from(users, (user) => graph.acceptance[user]);
  const probabilities = edges.map((edge) => probabilityOf(graph, edge));
  return {
    acceptance: candidates(acceptances, (given?.acceptance ?? 'all') === 'all', false),
    joining: candidates(probabilities, (given?.probability ?? 'all') === 'all', true),
    edges: { sources: Int32Array.from(ends, ([a]) => a), targets: Int32Array.from(ends, ([, b]) => b) },
  };
}

/** The candidates that one thing known of users gives, for their acceptance or for their edges. */
type Trait = (priors: Priors, ofEdges: boolean) => Candidate[];

const single = (feature: Feature, prior: Prior): Candidate => ({ features: [feature], prior });

function friendsTrait(population: Population, users: Int32Array): Trait {
  const numbers = new Float64Array(users.length);
  numbersInto(numbers, population, null, users);
  const { mean, sd } = scaleOf(Array.from(numbers, signedLog));
  if (sd === 0) return () => [];
  // The hubs are who gets invited, so the scale is wide enough to tell them apart.
  const scale = {
    log: true,
    mean,
    sd: significant(Math.max(sd, (Math.log1p(mostFriends(population.graph)) - mean) / 4)),
  };
  return (priors, ofEdges) => [
    single({ kind: 'number', attribute: null, scale }, priors.structure),
    single({ kind: 'curve', attribute: null, scale }, priors.detail),
    ...(ofEdges ? [single({ kind: 'gap', attribute: null, scale }, priors.attribute)] : []),
  ];
}

function mostFriends({ offsets, userCount }: Graph): number {
  let most = 0;
  for (let user = 0; user < userCount; user++) most = Math.max(most, offsets[user + 1] - offsets[user]);
  return most;
}

function traitOf(population: Population, column: Attribute, users: Int32Array): Trait {
  if (column.kind === 'text') return () => [];
  if (column.kind === 'category') return categoryTrait(column);
  const attribute = column.name;
  const numbers = new Float64Array(users.length);
  numbersInto(numbers, population, attribute, users);
  const present = Array.from(numbers).filter((number) => !Number.isNaN(number));
  const plain = scaleOf(present);
  const hasMissing = present.length > 0 && present.length < users.length;
  const isYesOrNo = new Set(present).size === 2;
  let scale = plain;
  // With two values, a unit is half the way between them, however rare one is.
  if (isYesOrNo) scale = { ...plain, sd: significant(Math.abs(Math.max(...present) - Math.min(...present)) / 2) };
  else if (!(Math.abs(skewOf(present, plain)) <= MOST_SKEW)) scale = { ...scaleOf(present.map(signedLog)), log: true };
  const differs = scale.sd > 0 && Number.isFinite(scale.sd);
  const inDetail = differs && population.attributes.length <= MOST_IN_DETAIL;
  return (priors, ofEdges) => [
    ...(differs ? [single({ kind: 'number', attribute, scale }, priors.attribute)] : []),
    ...(inDetail && !isYesOrNo ? [single({ kind: 'curve', attribute, scale }, priors.detail)] : []),
    ...(inDetail && ofEdges ? [single({ kind: 'gap', attribute, scale }, priors.detail)] : []),
    ...(hasMissing ? [single({ kind: 'missing', attribute }, priors.detail)] : []),
  ];
}

function categoryTrait({ name: attribute, categories, codes }: Attribute & { kind: 'category' }): Trait {
  const counts = new Int32Array(categories.length + 1);
  for (let user = 0; user < codes.length; user++) counts[codes[user]]++;
  if (counts.includes(codes.length)) return () => [];
  const features = categories
    .map((value, at) => ({ value, count: counts[at + 1] }))
    .filter(({ count }) => count >= FEWEST_IN_CATEGORY)
    .sort((a, b) => b.count - a.count)
    .map(({ value }): Feature => ({ kind: 'category', attribute, value }));
  return (priors, ofEdges) => [
    ...(features.length > 0 ? [{ features, prior: priors.category }] : []),
    ...(ofEdges ? [single({ kind: 'same', attribute }, priors.attribute)] : []),
    ...(counts[MISSING] > 0 ? [single({ kind: 'missing', attribute }, priors.detail)] : []),
  ];
}

const significant = (value: number) => Number(value.toPrecision(9));

/** The sd is 0 if the numbers are all the same, or there are none. */
function scaleOf(numbers: number[]): Scale {
  if (numbers.every((number) => number === numbers[0])) return { log: false, mean: numbers[0] ?? 0, sd: 0 };
  const mean = numbers.reduce((sum, number) => sum + number / numbers.length, 0);
  const variance = numbers.reduce((sum, number) => sum + (number - mean) ** 2, 0) / numbers.length;
  return { log: false, mean: significant(mean), sd: significant(Math.sqrt(variance)) };
}

/** NaN for numbers too large to square. */
function skewOf(numbers: number[], { mean, sd }: Scale): number {
  if (!Number.isFinite(sd)) return NaN;
  return sd === 0 ? 0 : numbers.reduce((sum, number) => sum + ((number - mean) / sd) ** 3, 0) / numbers.length;
}

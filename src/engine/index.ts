// `khop/engine`: the model on integers and typed arrays. All that is exported here stays, in every later release.
export { Advisor, type AdvisorOptions } from './advisor.js';
export { generateClustered, generatePreferential, type GeneratedNetwork, type GeneratorOptions } from './generate.js';
export { createGraph, degreeOf, edgeAt, endsOf, findEdge, graphBytes, probabilityOf } from './graph.js';
export type { Graph, GraphInput } from './graph.js';
export { createRandom, deriveSeed } from './random.js';
export type { Ranked } from './ranking.js';
export type { Recommendation } from './reasons.js';
export {
  Realization,
  type EdgeState as EdgeOutcome,
  type Effects,
  type InvitationStatus,
  type Observation,
} from './realization.js';
export { ESTIMATORS, STRATEGIES, type Estimator, type Strategy } from './strategies.js';
export { createWorld, land, playCampaign, playGame, type World } from './world.js';

// `khop/engine`: the model and the learner. All that is exported here stays, in every later release.
export * from '../engine/index.js';
export type { Attribute } from '../learning/attributes.js';
export { Chances } from '../learning/chances.js';
export type { Estimates, Population } from '../learning/estimates.js';
export { evidenceOf, type Evidence } from '../learning/evidence.js';
export { fitEstimates, type FitOptions } from '../learning/fit.js';
export type { Source } from '../learning/samples.js';

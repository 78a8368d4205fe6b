export { readOutcomes } from './outcomes/read-outcomes.js';

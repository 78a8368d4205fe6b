export { csvCell } from '../api/csv.js';

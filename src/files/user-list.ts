export * from './check-id.js';

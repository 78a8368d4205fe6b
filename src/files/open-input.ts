export * from './open/open-input.js';

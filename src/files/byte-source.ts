export * from './bytes/byte-source.js';

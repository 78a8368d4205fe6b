export * from './builder/build-network.js';

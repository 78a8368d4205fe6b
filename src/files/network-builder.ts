export * from './builder/network-builder.js';

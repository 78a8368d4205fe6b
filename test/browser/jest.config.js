import base from '../../jest.config.js';

export default {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/test/browser/**/*.test.ts'],
  testPathIgnorePatterns: [],
  // Each file runs a server and a browser or two, which is load enough.
  maxWorkers: 1,
  testTimeout: 300_000,
};

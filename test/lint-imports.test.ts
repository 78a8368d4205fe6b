import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { Linter } from 'eslint';
import { oneWay } from '../scripts/lint-imports.mjs';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'khop-lint-'));
afterAll(() => fs.rmSync(root, { recursive: true }));

const FILES = {
  'low/a.ts': '',
  'low/ring.ts': "import type { T } from './round.js';",
  'low/round.ts': "export * from './self.js';",
  'low/self.ts': '',
  'left/a.ts': '',
  'right/a.ts': '',
  'stray/a.ts': '',
};

function faultsOf(file, code) {
  for (const [name, text] of Object.entries(FILES)) {
    fs.mkdirSync(path.dirname(path.join(root, 'src', name)), { recursive: true });
    fs.writeFileSync(path.join(root, 'src', name), text);
  }
  const rules = { 'khop/one-way': ['error', { src: 'low < left, right' }] };
  const config = { files: ['**/*.ts'], plugins: { khop: { rules: { 'one-way': oneWay } } }, rules };
  return new Linter({ cwd: root }).verify(code, config, path.join(root, 'src', file)).map(({ message }) => message);
}

test.each([
  ['left/a.ts', "import '../low/a.js'", undefined],
  ['low/a.ts', "import '../left/a.js'", /only from its left/],
  ['left/a.ts', "await import('../right/a.js')", /only from its left/],
  ['stray/a.ts', "import '../low/a.js'", /Give src\/stray a place/],
  ['low/self.ts', "import './ring.js'", /ring: .*ring.ts → .*round.ts → .*self.ts/],
])('%s: %s', (file, code, fault) => {
  expect(faultsOf(file, code)).toEqual(fault ? [expect.stringMatching(fault)] : []);
});

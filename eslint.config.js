import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { oneWay } from './scripts/lint-imports.mjs';

/** A folder imports only from those to its left. `.` stands for the files of the folder itself. */
const LAYERS = {
  src:
    'engine, api < learning < files, gains, client, library < config < db < http < access, networks < campaigns < ' +
    'audit, simulations, estimates, people, webhooks < server < cli, console',
  'src/campaigns': 'model < store < . < import, live',
  'src/files': '. < bytes < builder, tables < formats < xlsx, parquet, records < open < network, outcomes, lists',
};

const forbidImports = (regex, message) => ({ 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] });

export default defineConfig(
  globalIgnores(['dist', 'coverage', '.cache', 'src/db/generated']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  { files: ['test/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { khop: { rules: { 'one-way': oneWay } } },
    rules: {
      'khop/one-way': ['error', LAYERS],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['src/engine/**'], rules: forbidImports('^(?!\\./)', 'The engine imports nothing but itself.') },
  {
    files: ['src/learning/**'],
    rules: forbidImports('^(?!\\./|\\.\\./engine/)', 'The learner imports nothing but the engine.'),
  },
  {
    files: ['src/campaigns/model/**'],
    rules: forbidImports('/(db|http)/', 'Deciding is pure: the model knows of no database and no request.'),
  },
  {
    files: ['src/api/**', 'src/client/**'],
    rules: forbidImports('^\\.\\./(?!api/)', 'This code runs in browsers too, so it imports only from api/.'),
  },
  {
    files: ['src/console/**/*.{ts,tsx}'],
    extends: [reactHooks.configs.flat.recommended],
    rules: {
      ...forbidImports('^(\\.\\./){2}(?!api/|client/index)', 'The console imports only api/ and the client.'),
      'no-restricted-globals': ['error', 'fetch', 'WebSocket', 'XMLHttpRequest'],
    },
  },
);

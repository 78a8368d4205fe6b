// The networks and answers that learning is measured on: real ones from a folder, or generated ones.
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createGraph, createRandom, generateClustered, generatePreferential } from '../../dist/engine/index.js';
import { normalFrom } from '../../dist/learning/logistic.js';
import { createStage } from './learning-worlds.mjs';

/** The columns of a plain table, by name. No cell in these files holds a separator. */
export function readColumns(file, separator = ',') {
  const bytes = fs.readFileSync(file);
  const lines = (file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().trim().split(/\r?\n/);
  const [names, ...rows] = lines.map((line) => line.replaceAll('"', '').split(separator));
  return Object.fromEntries(names.map((name, at) => [name, rows.map((row) => row[at])]));
}

export function attributeOf(name, cells) {
  if (cells.every((cell) => !Number.isNaN(Number(cell))))
    return { name, kind: 'number', values: Float64Array.from(cells, Number) };
  if (cells.every((cell) => cell === 'True' || cell === 'False'))
    return { name, kind: 'boolean', codes: Uint8Array.from(cells, (cell) => (cell === 'True' ? 2 : 1)) };
  const categories = [...new Set(cells)];
  return { name, kind: 'category', categories, codes: Uint16Array.from(cells, (cell) => categories.indexOf(cell) + 1) };
}

function readStage(folder, { edges, users, id, names, x, ...rest }) {
  const table = readColumns(path.join(folder, users));
  const numbers = new Map(table[id].map((user, at) => [user, at]));
  const [sources, targets] = Object.values(readColumns(path.join(folder, edges))).map((ids) =>
    ids.map((user) => numbers.get(user)),
  );
  const graph = createGraph({
    acceptance: table[id].map(() => 0.5),
    sources,
    targets,
    probability: sources.map(() => 0.5),
  });
  const attributes = names.map((name) => attributeOf(name, table[name]));
  const numbersOf = (name) => table[name].map((cell) => Number(cell === 'True' || (cell !== 'False' && cell)));
  return { ...createStage({ ...rest, graph, attributes, x: x.map(numbersOf) }), ids: table[id] };
}

export function realStages(folder) {
  return [
    readStage(folder, {
      ...{ name: 'villages', edges: 'learning/villages-edges.csv', users: 'learning/villages-users.csv', id: 'id' },
      names: ['village', 'rooms', 'beds', 'electricity', 'latrine', 'rooms_per_head', 'beds_per_head'],
      ...{ x: ['rooms', 'beds'], budget: 200, rate: 0.12 },
    }),
    readStage(folder, {
      ...{ name: 'Twitch', edges: 'social/twitch_DE_edges.csv', users: 'social/twitch_DE_target.csv', id: 'new_id' },
      names: ['days', 'mature', 'views', 'partner'],
      ...{ x: ['days', 'mature'], budget: 100, rate: 0.02 },
    }),
  ];
}

/** Functions that make up a cell of each attribute: numbers, yes or no, categories and lopsided counts, in turn. */
export function madeUpCells(count) {
  const random = createRandom(7);
  const kinds = [
    () => normalFrom(random).toFixed(3),
    () => (random() < 0.35 ? 'True' : 'False'),
    () => `group${Math.floor(12 * random() ** 2)}`,
    () => Math.exp(3 + 1.5 * normalFrom(random)).toFixed(0),
  ];
  return Array.from({ length: count }, (_, at) => kinds[at % kinds.length]);
}

export function generatedStages(users) {
  const columns = madeUpCells(6).map((cell) => Array.from({ length: users }, cell));
  const attributes = columns.map((cells, at) => attributeOf(`a${at + 1}`, cells));
  const x = [columns[0].map(Number), columns[1].map((cell) => Number(cell === 'True'))];
  const stage = (name, network, budget, rate) =>
    createStage({ name, graph: createGraph(network), attributes, x, budget, rate });
  const budget = Math.min(200, users / 25);
  return [
    stage('clustered', generateClustered({ users, edgesPerUser: 5 }), budget, 0.1),
    stage('preferential', generatePreferential({ users, edgesPerUser: 10 }), budget / 2, 0.03),
  ];
}

import { expect, test } from '@jest/globals';
import { read, refusal } from './helpers.js';

test.each([
  ['source,target,p\na,b,1\nb,c,0\n', undefined, [1, 0], []],
  ['source,target,p\na,b,0.25\nb,c,\nc,d,NA\nd,e\n', undefined, [0.25, 0.1, 0.1, 0.1], []],
  ['x;y;0,5', undefined, [0.5], ['weights_as_probabilities']],
  ['a,b,\nb,c,0.25\nc,d,1\n', undefined, [0.1, 0.25, 1], ['weights_as_probabilities']],
  ['Source,Target,Type,Weight\na,b,Undirected,1.0\nb,c,Undirected,1.0\n', undefined, [0.1, 0.1], ['weights_ignored']],
  ['a b 0.5\nb c 3\n', undefined, [0.1, 0.1], ['weights_ignored']],
  ['source,target,weight,p\na,b,0.9,0.25\n', undefined, [0.25], ['weights_ignored']],
  ['a b 1\nb c 0\n', 'probability', [1, 0], ['weights_as_probabilities']],
  ['a b 1\nb c 2\nc d 0\n', 'count', [0.1, 0.19, 0], ['weights_as_counts']],
  ['source,target,games\na,b,2\n', 'count', [0.19], ['weights_as_counts']],
  ['source,target,p\na,b,0.25\n', 'ignore', [0.1], ['weights_ignored']],
  ['a b\n', 'count', [0.1], ['weights_missing']],
  ['a,a,0.9\na,b,\nb,c,0.25\n', undefined, [0.1, 0.25], ['weights_as_probabilities', 'self_loops']],
  ['x,y,0.9\ny,x,0.1\n', undefined, [0.5], ['weights_as_probabilities', 'repeated_edges', 'probabilities_averaged']],
] as const)('%j with weights=%s gives %j', async (text, weights, probabilities, warnings) => {
  const { data, codes } = await read(text, { weights, defaultProbability: 0.1 });
  expect([...data.probability]).toEqual(probabilities.map((value) => expect.closeTo(value, 12)));
  expect(codes).toEqual(warnings);
});

test.each([
  ['a b 0.5\nb c 3\n', 'probability'],
  ['a b 1\nb c -1\n', 'count'],
  ['a;b;1\nb;c;1,200\n', 'count'],
] as const)('%j with weights=%s is refused at the misfit', async (text, weights) => {
  expect(await refusal(read(text, { weights }))).toMatchObject({ code: 'unreadable_file', line: 2 });
});

test('a default is warned of only when it is used without having been given', async () => {
  const codes = async (options = {}) => (await read('a,b\n', options)).warnings.map(({ code }) => code);
  expect(await codes()).toEqual(['default_probability', 'default_acceptance']);
  expect(await codes({ defaultProbability: 0.5, defaultAcceptance: 0.5 })).toEqual([]);
});

test('under a header that says %, bare numbers are percentages', async () => {
  const network = await read('source,target,Probability (%)\na,b,1\nb,c,0.5\nc,d,25%\nd,e,\n', {
    users: 'id,acceptance %\na,7.2\n',
  });
  expect(network.edges.map(([, , probability]) => probability)).toEqual([0.01, 0.005, 0.25, 0.5]);
  expect(network.users[0][1]).toBe(0.072);
});

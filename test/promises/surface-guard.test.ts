// The guard of the surface can fail: each kind of break is made here on purpose.
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { withFolder } from '../../scripts/lib/postgres.mjs';
import { release } from './releases.mjs';
import { breaksBetween } from './surface/compare.mjs';
import { describeExports } from './surface/types.mjs';

const { surface } = release('0.1.0');

/** The breaks after `change` has edited a copy of the released surface. */
function breaksAfter(change) {
  const copy = JSON.parse(JSON.stringify(surface));
  const { paths, components } = copy.openapi;
  const create = paths['/v1/campaigns'].post;
  change({
    ...copy,
    ...components.schemas,
    paths,
    create,
    list: paths['/v1/campaigns'].get,
    terms: create.requestBody.content['application/json'].schema,
    invite: copy.cli.commands['khop invite'],
    messages: copy.socket.sends['type ServerMessage'].anyOf,
  });
  return breaksBetween(surface, copy).join('\n');
}

describe('of routes, messages, flags and settings', () => {
  test.each([
    [/GET \/v1\/me is gone/, ({ paths }) => delete paths['/v1/me']],
    [/id has lost "createCampaign"/, ({ create }) => (create.operationId = 'startCampaign')],
    [/role has lost "auditor"/, ({ list }) => (list['x-role'] = 'operator')],
    [/campaigns 201 is gone/, ({ create }) => delete create.responses[201]],
    [/query status is gone/, ({ list }) => list.parameters.pop()],
    [/query limit is newly required/, ({ list }) => (list.parameters[0].required = true)],
    [/seed is gone/, ({ terms }) => delete terms.properties.seed],
    [/seed is newly required/, ({ terms }) => terms.required.push('seed')],
    [/seed has another default: 2/, ({ terms }) => (terms.properties.seed.default = 2)],
    [/strategy has lost "random"/, ({ terms }) => terms.properties.strategy.enum.pop()],
    [/budget is narrower: maximum 10/, ({ terms }) => (terms.properties.budget.maximum = 10)],
    [/name is narrower: minLength 2/, ({ terms }) => (terms.properties.name.minLength = 2)],
    [/name is narrower: pattern/, ({ terms }) => (terms.properties.name.pattern = '^\\w+$')],
    [/revenuePerHop\[\] has lost number/, ({ terms }) => (terms.properties.revenuePerHop.items.type = 'integer')],
    [/answerWithinSeconds has lost null/, ({ terms }) => terms.properties.answerWithinSeconds.anyOf.pop()],
    [/revenue is gone/, ({ Campaign }) => delete Campaign.properties.revenue],
    [/id may now be missing/, ({ Campaign }) => Campaign.required.shift()],
    [/name may now be null/, ({ Campaign }) => (Campaign.properties.name.type = ['string', 'null'])],
    [/budget has lost integer/, ({ Campaign }) => (Campaign.properties.budget.type = 'number')],
    [/items\[\] has lost object/, ({ Event }) => Event.oneOf.pop()],
    [/data: users is gone/, ({ Event }) => delete Event.oneOf[2].properties.data.properties.users],
    [/Problem: code has lost "unavailable"/, ({ Problem }) => Problem.properties.code.enum.pop()],
    [/status of budget_spent has lost 409/, ({ constants }) => (constants['status of'].budget_spent = 422)],
    [/WebSocket command: type has lost "exclude"/, ({ socket }) => socket.takes.command.properties.type.enum.pop()],
    [/ServerMessage has lost object/, ({ messages }) => messages.pop()],
    [/tooSlow has lost 1013/, ({ constants }) => (constants.WebSocket.tooSlow = 1008)],
    [/khop watch is gone/, ({ cli }) => delete cli.commands['khop watch']],
    [/khop invite: -n is gone/, ({ invite }) => delete invite.properties['-n']],
    [/--count has lost "1"/, ({ invite }) => invite.properties['--count'].enum.shift()],
    [/--json has lost boolean/, ({ invite }) => (invite.properties['--json'].type = 'string')],
    [/argument 2 is newly required/, ({ invite }) => invite.required.push('argument 2')],
    [/exit code usage has lost 2/, ({ constants }) => (constants['exit code'].usage = 64)],
    [/settings: PORT is gone/, ({ settings }) => delete settings.properties.PORT],
    [/PORT has another default/, ({ settings }) => (settings.properties.PORT.default = 8080)],
    [/DATABASE_URL is newly required/, ({ settings }) => settings.required.push('DATABASE_URL')],
    [/engine value land is gone/, ({ constants }) => delete constants['khop/engine value'].land],
  ])('it reports %s', (report, change) => expect(breaksAfter(change)).toMatch(report));

  test('it lets additions pass', () => {
    const breaks = breaksAfter(({ paths, list, terms, Campaign, Event, invite, settings }) => {
      paths['/v1/new'] = paths['/v1/me'];
      list.parameters.push({ in: 'query', name: 'search', schema: { type: 'string' } });
      terms.properties.note = { type: 'string' };
      terms.properties.budget.maximum *= 2;
      terms.properties.strategy.enum.push('new');
      terms.required.pop();
      Campaign.properties.note = { type: 'string' };
      Campaign.required.push('note');
      Event.oneOf.unshift({ type: 'object', properties: { type: { type: 'string', const: 'new' } } });
      invite.properties['--new'] = { type: 'boolean' };
      settings.properties.KHOP_NEW = { type: 'string' };
    });
    expect(breaks).toBe('');
  });
});

describe('of types', () => {
  const SOURCE = `
    export type Kind = 'a' | 'b';
    export interface Options { size: number; kind?: Kind; onDone?: (count: number) => void }
    export declare class Box { #own; constructor(options: Options); open(limit?: number): Promise<{ name: string }[]> }
    export declare function weigh(box: Box, scale: string | number): number;`;
  const BREAKS = [
    ['export declare function', 'declare function', /weigh is gone/],
    ["'a' | 'b'", "'a'", /Kind has lost "b"/],
    ['kind?:', 'kind:', /Box: argument 1: kind is newly required/],
    ['limit?:', 'limit:', /open: argument 1 is newly required/],
    ['string | number)', 'string)', /weigh: argument 2 has lost number/],
    ['string | number)', 'string | number, unit: string)', /argument 3 is newly required/],
    ['): number;', '): number | undefined;', /weigh: result may now be undefined/],
    ['{ name: string }', '{ title: string }', /open: result\[\]: name is gone/],
    ['Promise<{ name: string }[]>', '{ name: string }[]', /result has lost Promise/],
    ['(count: number)', '(count: number | null)', /onDone: argument 1 may now be null/],
    [' open(', ' private open(', /open is gone/],
  ];
  const GROWN = SOURCE.replace("'b'", "'b' | 'c'")
    .replace('size: number', 'size: number; colour?: string')
    .replace('#own;', '#other; close(): void;')
    .replace('name: string', 'name: string; id: number')
    .replace('string | number)', 'string | number | null, unit?: string)');
  let breaksOf;

  beforeAll(() =>
    withFolder((folder) => {
      const sources = [SOURCE, GROWN, ...BREAKS.map(([from, to]) => SOURCE.replace(from, to))];
      const modules = sources.map((source, index) => {
        const file = path.join(folder, `${index}.mts`);
        fs.writeFileSync(file, source);
        return [source, [file]];
      });
      const described = JSON.parse(JSON.stringify(describeExports(Object.fromEntries(modules))));
      const surfaceOf = (source) => ({ ...surface, exports: { box: described[source] } });
      breaksOf = (source) => breaksBetween(surfaceOf(SOURCE), surfaceOf(source)).join('\n');
    }),
  );

  test.each(BREAKS)('it reports when `%s` becomes `%s`', (from, to, report) => {
    expect(breaksOf(SOURCE.replace(from, to))).toMatch(report);
  });

  test('it lets additions pass', () => expect(breaksOf(GROWN)).toBe(''));
});

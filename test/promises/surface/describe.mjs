// Prints the surface of the built checkout at the given path, but for its OpenAPI document, as JSON Schemas.
// It runs as a process of its own, since it loads that checkout's CLI.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describeExports } from './types.mjs';

const root = process.argv[2];
const load = (...places) => import(pathToFileURL(places.map((place) => path.join(root, place)).find(fs.existsSync)));
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

/** Flags and settings are checked by code, which has no schema. What they take is found by trying these. */
const PROBES = [
  ...[0, 0.5, 1, 2, 100, 256, 1000, 3600, 10_000, 65_535, 86_400, 1e6, 1e7, 1e8, 5e8, 1e9].map(String),
  ...['8,6,4', 'random,refined', 'debug', 'info', 'warn', 'error', 'silent', 'https://a.example,https://b.example/'],
  ...['postgres://host/khop', 'postgresql://user:password@host:5432/khop?schema=public'],
];

function probesTakenBy(parse) {
  return PROBES.filter((probe) => {
    try {
      parse(probe);
      return true;
    } catch {
      return false;
    }
  });
}

function valueOf({ argChoices, parseArg, defaultValue }) {
  const taken = argChoices ?? (parseArg && probesTakenBy((probe) => parseArg(probe, defaultValue)));
  return { type: 'string', enum: taken, default: defaultValue };
}

/** A command as an object, with a property for each flag and argument. */
function describeCommand(command) {
  const [properties, required] = [{}, []];
  for (const option of command.options) {
    const value = option.isBoolean() || option.negate ? { type: 'boolean' } : valueOf(option);
    for (const flag of [option.long, option.short].filter(Boolean))
      properties[flag] = option.optional ? { anyOf: [value, { type: 'boolean' }] } : value;
    if (option.mandatory) required.push(option.long);
  }
  command.registeredArguments.forEach((argument, index) => {
    properties[`argument ${index + 1}`] = valueOf(argument);
    if (argument.variadic) properties['further arguments'] = valueOf(argument);
    if (argument.required) required.push(`argument ${index + 1}`);
  });
  if (command._defaultCommandName) properties.subcommand = { default: command._defaultCommandName };
  return { type: 'object', properties, required };
}

function* commandsUnder(command, line) {
  yield [line, describeCommand(command)];
  for (const child of command.commands)
    for (const name of [child.name(), ...child.aliases()]) yield* commandsUnder(child, `${line} ${name}`);
}

async function describeCli() {
  const { Command } = createRequire(path.join(root, 'package.json'))('commander');
  let commands;
  // The CLI runs as it is loaded. This takes the place of the run.
  Command.prototype.parseAsync = async function () {
    commands = Object.fromEntries(commandsUnder(this, 'khop'));
  };
  await load('dist/cli/main.js');
  return commands;
}

async function describeSettings() {
  const { Environment } = await load('dist/config/settings.js', 'dist/server/settings.js');
  const { shape } = Environment;
  const properties = mapValues(shape, (schema, name) => ({
    type: 'string',
    enum: probesTakenBy((probe) => schema.parse(probe)),
    // The numbers of threads follow the machine.
    default: name.endsWith('_THREADS') ? undefined : schema.safeParse(undefined).data,
  }));
  const required = Object.keys(shape).filter((name) => !shape[name].safeParse(undefined).success);
  return { type: 'object', properties, required };
}

const socket = await load('dist/api/live.js');
const { EXIT } = await load('dist/cli/exit.js');
const { PROBLEMS } = await load('dist/api/problems.js');
const { bin, exports, engines } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
const { ServerMessage, ...types } = describeExports({
  'khop/client': [path.join(root, 'src/client/index.ts')],
  'khop/engine': [path.join(root, 'src/engine/index.ts')],
  ServerMessage: [path.join(root, 'src/api/live.ts'), 'ServerMessage'],
});
const { query } = socket.live;
const taken = { query, auth: socket.AuthMessage, ping: socket.PingMessage, command: socket.CommandMessage };

const surface = {
  cli: { commands: await describeCli() },
  settings: await describeSettings(),
  socket: { takes: mapValues(taken, (schema) => schema.toJSONSchema({ io: 'input' })), sends: ServerMessage },
  exports: types,
  constants: {
    package: { bin: Object.keys(bin).join(), node: engines.node, ...mapValues(exports, () => 'exported') },
    'exit code': EXIT,
    'status of': mapValues(PROBLEMS, ([status]) => status),
    WebSocket: { path: socket.live.path, role: socket.live.role, ...socket.CLOSE_CODES },
    'WebSocket command': mapValues(socket.LIVE_COMMANDS, ({ id }) => id),
    'khop/client value': mapValues(await load('dist/client/index.js'), (value) => typeof value),
    'khop/engine value': mapValues(await load('dist/engine/index.js'), (value) => typeof value),
  },
};
process.stdout.write(JSON.stringify(surface));

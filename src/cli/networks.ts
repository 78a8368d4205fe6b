import type { Command } from 'commander';
import { attributeWords, KIND_WORDS } from '../api/attribute-words.js';
import { plural } from '../api/words.js';
import type { Network, NetworkPreview, Understood, Warning } from '../client/index.js';
import { save } from './download.js';
import { examples, importOptionsOf, uploadOf, whole, withNetworkOptions, type NetworkOptions } from './options.js';
import { facts, figure, Progress, show, table, time } from './output.js';
import { clientOf, collect, findNetwork, remoteCommand } from './remote.js';
import { inFlags } from './spelling.js';

export const warningLines = (warnings: Warning[]) => warnings.map(({ message }) => `Warning: ${inFlags(message)}`);

export function understoodLine({ file, format, gzip, encoding, delimiter, sheet, columns = [] }: Understood): string {
  const how = [
    gzip ? `gzipped ${format}` : format,
    encoding,
    delimiter && `split at ${delimiter}`,
    sheet && `${format === 'xlsx' ? 'sheet' : 'file'} ${sheet}`,
  ];
  const roles = columns.map(({ name, readAs }) => `${name} → ${readAs}`).join(', ');
  return `${file}: ${how.filter(Boolean).join(', ')}${roles && `\n  ${roles}`}`;
}

function attributeLines(attributes: Network['attributes']): string[] {
  const rows = attributes.map((attribute) => [attribute.name, attributeWords(attribute), figure(attribute.missing)]);
  return rows.length === 0 ? [] : [table(['attribute', 'holds', '>missing'], rows)];
}

function describe({ id, name, userCount, edgeCount, attributes, warnings }: Network): string {
  const about = facts({ Network: name, Id: id, Users: figure(userCount), Edges: figure(edgeCount) });
  return [[about, ...attributeLines(attributes)].join('\n\n'), ...warningLines(warnings)].join('\n');
}

function offerLines({ attributes, offeredAttributes }: NetworkPreview): string[] {
  const left = offeredAttributes.filter(({ name }) => !attributes.some((stored) => stored.name === name));
  const rows = left.map(({ name, kind, examples }) => [name, KIND_WORDS[kind], examples.join(', ').slice(0, 60)]);
  const offer = table(['not stored', 'holds', 'such as'], rows);
  return rows.length === 0
    ? []
    : [`${offer}\nTo store some for campaigns to learn from, name them in --attribute-columns.`];
}

function describePreview(preview: NetworkPreview): string {
  const { userCount, edgeCount, understood, warnings, firstEdges, firstUsers } = preview;
  return [
    understood.map(understoodLine).join('\n'),
    table(
      ['source', 'target', '>probability'],
      firstEdges.map(({ source, target, probability }) => [source, target, figure(probability, 4)]),
    ),
    table(
      ['user', 'label', '>acceptance', '>friends'],
      firstUsers.map(({ id, label, acceptance, degree }) => [id, label ?? '', figure(acceptance, 4), degree]),
    ),
    ...attributeLines(preview.attributes),
    ...offerLines(preview),
    [
      ...warningLines(warnings),
      `${plural(userCount, 'user')} and ${plural(edgeCount, 'edge')}. Nothing was stored.`,
    ].join('\n'),
  ].join('\n\n');
}

export function addNetworkCommands(program: Command): void {
  const networks = program.command('networks').description('upload, list, export and delete networks');
  examples(
    networks,
    'networks add friends.csv --users people.xlsx --name friends',
    'networks export friends -o edges.csv',
  );

  remoteCommand(networks, 'list', 'list the networks', { isDefault: true }).action(
    async (_options, command: Command) => {
      show(command, { items: await collect(clientOf(command).all('listNetworks', {})) }, ({ items }) =>
        table(
          ['id', 'name', '>users', '>edges', 'added (UTC)'],
          items.map(({ id, name, userCount, edgeCount, createdAt }) => [
            id.slice(0, 8),
            name,
            figure(userCount),
            figure(edgeCount),
            time(createdAt),
          ]),
          'No networks yet. Add one with `khop networks add FILE`.',
        ),
      );
    },
  );

  const add = remoteCommand(networks, 'add <file>', 'upload a network in any supported format')
    .alias('import')
    .option('--name <name>', "default: the file's name")
    .option('--dry-run', 'show what was understood, and store nothing');
  examples(
    withNetworkOptions(add),
    'networks add friends.gexf --dry-run',
    'networks add calls.csv.gz --weights count --probability 0.1',
  );
  add.action(async (file: string, options: NetworkOptions & { name?: string; dryRun?: boolean }) => {
    const khop = clientOf(add);
    const files = { edges: await uploadOf(file), users: options.users ? await uploadOf(options.users) : undefined };
    const input = { ...importOptionsOf(options), ...files, name: options.name };
    const size = files.edges.size + (files.users?.size ?? 0);
    if (options.dryRun) show(add, await uploading(size, (watch) => khop.previewNetwork(input, watch)), describePreview);
    else show(add, await uploading(size, (watch) => khop.createNetwork(input, watch)), describe);
  });

  remoteCommand(networks, 'sample', 'generate a network to try khop on')
    .option('--name <name>', 'its name', 'sample')
    .option('--size <users>', 'how many users', whole(10), 300)
    .option('--seed <n>', 'the same seed gives the same network', whole(0), 1)
    .action(async ({ name, size, seed }: { name: string; size: number; seed: number }, command: Command) => {
      show(command, await clientOf(command).createSampleNetwork({ name, userCount: size, seed }), describe);
    });

  remoteCommand(networks, 'show <network>', 'show a network and its warnings').action(
    async (wanted: string, _options, command: Command) => {
      show(command, await findNetwork(clientOf(command), wanted), describe);
    },
  );

  remoteCommand(networks, 'export <network>', 'write the edges as CSV')
    .option('--users', 'the users instead')
    .option('-o, --output <file>', 'default: standard output')
    .action(async (wanted: string, { users, output }: { users?: boolean; output?: string }, command: Command) => {
      const khop = clientOf(command);
      const { id } = await findNetwork(khop, wanted);
      await save(await khop.exportNetwork({ id, table: users ? 'users' : 'edges' }), output);
    });

  remoteCommand(networks, 'delete <network>', 'delete a network that no campaign uses, with its simulations').action(
    async (wanted: string, _options, command: Command) => {
      const khop = clientOf(command);
      const network = await findNetwork(khop, wanted);
      await khop.deleteNetwork({ id: network.id });
      show(command, network, ({ name }) => `Deleted ${name}.`);
    },
  );
}

/** Shows the bytes sent, and then the time that the server has been reading them. */
function uploading<T>(
  size: number,
  upload: (options: { onUploadProgress: (sent: number) => void }) => Promise<T>,
): Promise<T> {
  return Progress.during(async (progress) => {
    let sent = 0;
    let sentAt = performance.now();
    const timer = setInterval(() => {
      const seconds = figure((performance.now() - sentAt) / 1000, 0);
      progress.update(
        sent < size
          ? `sending ${figure(size / 2 ** 20, 1)} MiB`
          : `sent; the server has been reading it for ${seconds} s`,
        sent / size,
      );
    }, 100);
    return upload({ onUploadProgress: (bytes) => void ([sent, sentAt] = [bytes, performance.now()]) }).finally(() =>
      clearInterval(timer),
    );
  });
}

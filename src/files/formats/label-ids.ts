// GML, Pajek and igraph number their nodes, so a node's real id is often in its label.
import { userIdFault } from '../../api/common.js';
import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import { NetworkBuilder } from '../builder/network-builder.js';
import type { Report } from '../report.js';
import type { GraphReader, NetworkSink } from '../builder/sink.js';
import { indexUsers, UserTable } from '../user-table.js';

/**
 * The sink to read a graph file into: the builder itself, or one that puts each node's label in place of its id.
 * To decide, it reads the file once beforehand. `goesByLabels` says that the users table names the nodes so.
 */
export async function sinkFor(
  { reader, text }: { reader: GraphReader; text: AsyncIterable<string> },
  builder: NetworkBuilder,
  report: Report,
  options: ImportOptions,
  goesByLabels: boolean,
): Promise<NetworkSink> {
  const { ids } = options;
  const numbersNodes = reader.name === 'gml' || reader.name === 'pajek';
  if (ids === 'id' || reader.name === 'mtx' || !(ids || goesByLabels || numbersNodes)) return builder;
  const trial = new NetworkBuilder(report.silent(), { weights: 'ignore' }, builder.limits);
  await reader.read(text, trial, { ...options, acceptanceColumn: 'none' });
  const nodes = new UserTable(trial.users.finish(0).users);

  const fault = whyNoIds(nodes);
  if (fault && ids) throw report.refusal(`The labels cannot be the ids, as ${fault}. Correct that, or drop ids=label.`);
  if (!ids) {
    if (fault || !(goesByLabels || looksNumbered(nodes, builder))) return builder;
    report.warn(
      'labels_as_ids',
      `${goesByLabels ? 'The users table does not go by the ids of the nodes' : 'The nodes are only numbered'}, so their labels, such as ${quote(nodes.labelOf(0) ?? '')}, are the ids. Set ids=id to keep those of the file.`,
    );
  }
  const byLabel = indexedByLabel(nodes);
  const rename = (id: string) => (nodes.indexOf(id) < 0 ? id : (nodes.labelOf(nodes.indexOf(id)) ?? id));
  const original = (label: string) => (byLabel.indexOf(label) < 0 ? label : nodes.idOf(byLabel.indexOf(label)));
  return {
    limits: builder.limits,
    user: (user) => builder.user({ ...user, id: rename(user.id) }),
    mention: (id, line) => builder.mention(rename(id), line),
    edge: (edge) => builder.edge({ ...edge, source: rename(edge.source), target: rename(edge.target) }),
    wantedAttributes: builder.wantedAttributes,
    attribute: (wanted, name) => builder.attribute(wanted, name),
    offer: (attributes) => builder.offer(attributes),
    isDeclared: (user) => builder.isDeclared(user),
    idOf: (user) => original(builder.idOf(user)),
    statuses: builder.statuses,
    get userCount() {
      return builder.userCount;
    },
    warn: (code, message) => builder.warn(code, message),
    refusal: (message, line) => builder.refusal(message, line),
    tooLarge: (message, line) => builder.tooLarge(message, line),
  };
}

function indexedByLabel({ data }: UserTable): UserTable {
  return new UserTable(indexUsers({ ...data, idBytes: data.labelBytes, idOffsets: data.labelOffsets }));
}

function whyNoIds(nodes: UserTable): string | undefined {
  for (let node = 0; node < nodes.count; node++) {
    const fault = userIdFault(nodes.labelOf(node) ?? '');
    if (fault) return `that of ${quote(nodes.idOf(node))} ${fault}`;
  }
  if (nodes.count === 0) return 'there are no nodes';
  const byLabel = indexedByLabel(nodes);
  for (let node = 0; node < nodes.count; node++) {
    const label = byLabel.idOf(node);
    if (byLabel.indexOf(label) !== node) return `${quote(label)} is that of two nodes`;
  }
  return undefined;
}

/** Whether the ids only count the nodes, the labels say something else, and a users file does not go by the numbers. */
function looksNumbered(nodes: UserTable, listed: NetworkBuilder): boolean {
  const first = Number(nodes.idOf(0));
  const listedIds = new Set(Array.from({ length: listed.userCount }, (_, user) => listed.idOf(user)));
  let [differs, byNumber, byLabel] = [false, 0, 0];
  for (let node = 0; node < nodes.count; node++) {
    const [id, label = ''] = [nodes.idOf(node), nodes.labelOf(node)];
    if (first > 1 || id !== String(first + node)) return false;
    differs ||= label !== id;
    byNumber += Number(listedIds.has(id));
    byLabel += Number(listedIds.has(label));
  }
  return differs && byLabel >= byNumber;
}

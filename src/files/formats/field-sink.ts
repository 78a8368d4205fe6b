import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import { bareName, nameKey, NAMES, NO_COLUMN } from '../column-names.js';
import { Tally, counted } from '../report.js';
import type { NetworkSink } from '../builder/sink.js';
import { offerAttribute } from '../builder/attribute-collector.js';
import type { StatusColumn } from '../builder/statuses.js';

type Role = 'label' | 'acceptance' | 'probability' | 'weight';

const OPTIONS = { label: 'labelColumn', acceptance: 'acceptanceColumn', weight: 'weightColumn' } as const;
const STATUS_KEYS = ['status', 'state', 'relation', 'relationship', 'interaction', 'kind', 'type'];
const MAX_REMEMBERED_NAMES = 1000;
/** All attributes of so many first nodes are looked at, to offer them in the preview. */
const SAMPLE_NODES = 200;

/** A node's or an edge's attributes, by `FieldSink.key`. */
export type Attributes = Map<string, string>;

/** Feeds a sink from a format whose nodes and edges have named attributes. They have the names that columns have. */
export class FieldSink {
  readonly #names: Record<Role, string[]> = { ...NAMES };
  readonly #wanted: Set<string>;
  readonly #used = new Set<string>();
  readonly #found = new Set<Role>();
  readonly #keys = new Map<string, string>();
  /** How the file first spelt each key. */
  readonly #spellings = new Map<string, string>();
  readonly #stored: [wanted: string, key: string][];
  readonly #sample: Attributes[] = [];
  readonly #statusKeys: string[];
  #status: StatusColumn | undefined;
  #hasEdges = false;
  readonly #earlierUsers: number;
  #hasNodes = false;
  isDirected = false;

  constructor(
    private readonly sink: NetworkSink,
    private readonly options: ImportOptions,
  ) {
    for (const role of ['label', 'acceptance', 'weight'] as const) {
      const name = options[OPTIONS[role]];
      if (name !== undefined) this.#names[role] = [keyOf(name)];
    }
    if (options.weightColumn !== undefined)
      this.#names.probability = NAMES.probability.filter((name) => name === this.#names.weight[0]);
    const { label, acceptance, probability, weight } = this.#names;
    this.#stored = sink.wantedAttributes.map((wanted) => [wanted, keyOf(wanted)]);
    this.#statusKeys = options.statusColumn === undefined ? STATUS_KEYS : [keyOf(options.statusColumn)];
    this.#wanted = new Set([
      ...this.#statusKeys,
      ...label,
      ...acceptance,
      ...probability,
      ...weight,
      ...this.#stored.map(([, key]) => key),
    ]);
    this.#earlierUsers = sink.userCount;
  }

  /** The key to keep an attribute under, or nothing if it is of no use. */
  key(name: string): string | undefined {
    let key = this.#keys.get(name);
    if (key === undefined) {
      key = keyOf(name);
      if (this.#keys.size < MAX_REMEMBERED_NAMES && name.length < 100) {
        this.#keys.set(name, key);
        if (!this.#spellings.has(key)) this.#spellings.set(key, bareName(name));
      }
    }
    const isSampled = this.#sample.length < SAMPLE_NODES && !this.#hasEdges && this.#keys.has(name);
    return isSampled || this.#wanted.has(key) ? key : undefined;
  }

  keep(attributes: Attributes, name: string, value: string | undefined): void {
    const key = this.key(name);
    if (key !== undefined && value !== undefined) attributes.set(key, value);
  }

  /** Returns the user's number. */
  node(id: string | undefined, attributes: Attributes, line: number): number {
    if (id === undefined) throw this.sink.refusal('A node has no id. Give it one.', line);
    this.#hasNodes = true;
    const [label, acceptance] = [this.#pick(attributes, 'label'), this.#pick(attributes, 'acceptance')];
    const user = this.sink.user({ id, label, acceptance, line });
    if (this.#sample.length < SAMPLE_NODES) this.#sample.push(attributes);
    for (const [wanted, key] of this.#stored) {
      const value = attributes.get(key);
      if (value !== undefined) this.sink.attribute(wanted, this.#spellings.get(key) ?? wanted).set(user, value, line);
    }
    return user;
  }

  edge(source: string | undefined, target: string | undefined, attributes: Attributes, line: number): void {
    if (source === undefined || target === undefined)
      throw this.sink.refusal(`An edge has no ${source === undefined ? 'source' : 'target'}. Give it one.`, line);
    this.#hasEdges = true;
    if (!this.#keeps(attributes)) return;
    const probability = this.#pick(attributes, 'probability');
    const isProbability = this.#names.probability[0] === this.#names.weight[0];
    if (isProbability && probability !== undefined) this.#found.add('weight');
    this.sink.edge({
      source,
      target,
      probability,
      weight: isProbability ? undefined : this.#pick(attributes, 'weight'),
      line,
    });
  }

  /** `listsAllNodes` is false for a format in which a node needs no entry of its own. */
  finish({ listsAllNodes = true } = {}): void {
    const { sink, options } = this;
    for (const role of ['label', 'acceptance', 'weight'] as const) {
      const name = options[OPTIONS[role]];
      // With a users file, the options for users are about that file.
      if (
        name !== undefined &&
        name !== NO_COLUMN &&
        !this.#found.has(role) &&
        (role === 'weight' || this.#earlierUsers === 0)
      )
        throw sink.refusal(`No ${role === 'weight' ? 'edge' : 'node'} has ${quote(name)}. Correct ${OPTIONS[role]}.`);
    }
    const used = ['id', 'key', ...this.#used];
    for (const key of new Set(this.#sample.flatMap((attributes) => [...attributes.keys()]))) {
      const values = this.#sample.map((attributes) => attributes.get(key) ?? '');
      if (!used.includes(key)) sink.offer(offerAttribute(this.#spellings.get(key) ?? key, values));
    }
    if (this.isDirected) warnOfDirection(sink);
    const undeclared = new Tally();
    for (let user = this.#earlierUsers; this.#hasNodes && listsAllNodes && user < sink.userCount; user++)
      if (!sink.isDeclared(user)) undeclared.add(() => quote(sink.idOf(user)));
    if (undeclared.count > 0)
      sink.warn(
        'unlisted_users',
        `Added ${counted(undeclared.count, 'user')} found in edges but not among the nodes, such as ${undeclared.first}.`,
      );
  }

  #keeps(attributes: Attributes): boolean {
    const key = attributes.size === 0 ? undefined : this.#statusKeys.find((name) => attributes.has(name));
    const status = attributes.get(key ?? '') ?? '';
    if (key !== undefined) {
      const name = this.#spellings.get(key) ?? key;
      (this.#status ??= this.sink.statuses.watch(name, name, true)).add(status);
    }
    return this.sink.statuses.keeps(status);
  }

  #pick(attributes: Attributes, role: Role): string | undefined {
    if (attributes.size === 0) return undefined;
    const key = this.#names[role].find((name) => attributes.has(name));
    if (key === undefined) return undefined;
    this.#found.add(role);
    if (role === 'label' || role === 'acceptance') this.#used.add(key);
    return attributes.get(key);
  }
}

/** A name of nothing but symbols is its own key. */
const keyOf = (name: string) => nameKey(name) || name;

export function warnOfDirection(sink: NetworkSink): void {
  sink.warn('direction_ignored', 'The file calls its edges directed. Each was read as a friendship both ways.');
}

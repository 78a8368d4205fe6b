import type { ImportOptions } from '../../api/networks.js';
import { quote } from '../../api/problems.js';
import { nameKey, NAMES } from '../column-names.js';
import { Tally, counted } from '../report.js';
import type { NetworkSink } from '../builder/sink.js';

type Role = 'label' | 'acceptance' | 'probability' | 'weight';

const OPTIONS = { label: 'labelColumn', acceptance: 'acceptanceColumn', weight: 'weightColumn' } as const;
const MAX_REMEMBERED_NAMES = 1000;

/** A node's or an edge's attributes, by `AttributeSink.key`. */
export type Attributes = Map<string, string>;

/** Feeds a sink from a format whose nodes and edges have named attributes. They have the names that columns have. */
export class AttributeSink {
  readonly #names: Record<Role, string[]> = { ...NAMES };
  readonly #wanted: Set<string>;
  readonly #found = new Set<Role>();
  readonly #keys = new Map<string, string | undefined>();
  readonly #earlierUsers: number;
  #hasNodes = false;
  isDirected = false;

  constructor(
    private readonly sink: NetworkSink,
    private readonly options: ImportOptions,
  ) {
    for (const role of ['label', 'acceptance', 'weight'] as const) {
      const name = options[OPTIONS[role]];
      if (name !== undefined) this.#names[role] = [nameKey(name)];
    }
    if (options.weightColumn !== undefined)
      this.#names.probability = NAMES.probability.filter((name) => name === this.#names.weight[0]);
    const { label, acceptance, probability, weight } = this.#names;
    this.#wanted = new Set([...label, ...acceptance, ...probability, ...weight]);
    this.#earlierUsers = sink.userCount;
  }

  /** The key to keep an attribute under, or nothing if it is of no use. */
  key(name: string): string | undefined {
    if (this.#keys.has(name)) return this.#keys.get(name);
    const key = [nameKey(name)].find((key) => this.#wanted.has(key));
    if (this.#keys.size < MAX_REMEMBERED_NAMES && name.length < 100) this.#keys.set(name, key);
    return key;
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
    return this.sink.user({ id, label, acceptance, line });
  }

  edge(source: string | undefined, target: string | undefined, attributes: Attributes, line: number): void {
    if (source === undefined || target === undefined)
      throw this.sink.refusal(`An edge has no ${source === undefined ? 'source' : 'target'}. Give it one.`, line);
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

  finish(): void {
    const { sink, options } = this;
    for (const role of ['label', 'acceptance', 'weight'] as const) {
      const name = options[OPTIONS[role]];
      // With a users file, the options for users are about that file.
      if (name !== undefined && !this.#found.has(role) && (role === 'weight' || this.#earlierUsers === 0))
        throw sink.refusal(`No ${role === 'weight' ? 'edge' : 'node'} has ${quote(name)}. Correct ${OPTIONS[role]}.`);
    }
    if (this.isDirected) warnOfDirection(sink);
    const undeclared = new Tally();
    for (let user = this.#earlierUsers; this.#hasNodes && user < sink.userCount; user++)
      if (!sink.isDeclared(user)) undeclared.add(() => quote(sink.idOf(user)));
    if (undeclared.count > 0)
      sink.warn(
        'unlisted_users',
        `Added ${counted(undeclared.count, 'user')} found in edges but not among the nodes, such as ${undeclared.first}.`,
      );
  }

  #pick(attributes: Attributes, role: Role): string | undefined {
    if (attributes.size === 0) return undefined;
    const key = this.#names[role].find((name) => attributes.has(name));
    if (key === undefined) return undefined;
    this.#found.add(role);
    return attributes.get(key);
  }
}

export function warnOfDirection(sink: NetworkSink): void {
  sink.warn('direction_ignored', 'The file calls its edges directed. Each was read as a friendship both ways.');
}

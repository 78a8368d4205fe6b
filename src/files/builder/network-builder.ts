import type { Warning } from '../../api/common.js';
import type { OfferedAttribute } from '../../api/attributes.js';
import { quote, type Refusal } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import { shared, sharedCopy, withRoom } from '../arrays.js';
import { EdgeValues, type Weights } from './edge-values.js';
import type { Limits } from '../limits.js';
import { mergeEdges } from './merge-edges.js';
import { shareGiven, type NetworkData } from '../network-data.js';
import { numberOf, type Value } from '../numbers.js';
import { counted, Tally, type Report } from '../report.js';
import type { NetworkSink, SinkEdge, SinkUser } from './sink.js';
import { UserCollector } from './user-collector.js';
import { AttributeCollector, type AttributeColumn } from './attribute-collector.js';
import { UserDeclarations } from './user-declarations.js';
import { Statuses } from './statuses.js';

const DEFAULT_CHANCE = 0.5;

export type BuildOptions = Pick<
  ImportOptions,
  'defaultAcceptance' | 'defaultProbability' | 'weights' | 'attributeColumns' | 'statusColumn' | 'statuses'
>;

export interface BuiltNetwork {
  data: NetworkData;
  warnings: Warning[];
  /** Whether any user came with an acceptance of their own. */
  acceptanceGiven: boolean;
}

/** Turns users and edges from any input into a network. `report` speaks for the input that holds the edges. */
export class NetworkBuilder implements NetworkSink {
  readonly users: UserCollector;
  readonly attributes: AttributeCollector;
  readonly statuses: Statuses;
  /** The users' columns that could be stored as attributes. */
  readonly offered: OfferedAttribute[] = [];
  readonly #declarations: UserDeclarations;
  readonly #values: EdgeValues;
  readonly #selfLoops = new Tally();
  #sources = new Int32Array(1024);
  #targets = new Int32Array(1024);
  #count = 0;

  constructor(
    private readonly report: Report,
    private readonly options: BuildOptions,
    readonly limits: Limits,
  ) {
    this.users = new UserCollector(limits);
    this.attributes = new AttributeCollector(options.attributeColumns);
    this.statuses = new Statuses(options, report);
    this.#declarations = new UserDeclarations(this.users, report);
    this.#values = new EdgeValues(options.weights, report);
  }

  get userCount(): number {
    return this.users.count;
  }

  user(user: SinkUser): number {
    return this.#declarations.declare(user);
  }

  get wantedAttributes(): string[] {
    return this.attributes.wanted;
  }

  attribute(wanted: string, name: string): AttributeColumn {
    return this.attributes.column(wanted, name, this.report);
  }

  offer(attributes: OfferedAttribute[]): void {
    this.offered.push(...attributes.filter(({ name }) => !this.offered.some((other) => other.name === name)));
  }

  mention(id: string, line?: number): number {
    return this.users.number(id, this.report, line);
  }

  isDeclared(user: number): boolean {
    return this.#declarations.has(user);
  }

  idOf(user: number): string {
    return this.users.idOf(user);
  }

  edge({ source, target, probability, weight, line }: SinkEdge): void {
    const from = this.users.number(source, this.report, line);
    const to = this.users.number(target, this.report, line);
    this.nextProbability(probability, line);
    this.nextWeight(weight, line);
    this.connect(from, to, line);
  }

  warn(code: string, message: string): void {
    this.report.warn(code, message);
  }

  refusal(message: string, line?: number): Refusal {
    return this.report.refusal(message, line);
  }

  tooLarge(message: string, line?: number): Refusal {
    return this.report.tooLarge(message, line);
  }

  /** Makes room at once for about so many edges. Memory that is never written costs nothing; copying does. */
  expect(edges: number): void {
    const room = (this.#values.expectedEdges = Math.min(Math.ceil(edges), this.limits.maxEdges));
    this.#sources = withRoom(this.#sources, room);
    this.#targets = withRoom(this.#targets, room);
  }

  /** Sets the probability of the edge that `connect` adds next. */
  nextProbability(value: Value, line?: number): void {
    const number = numberOf(value);
    if (number === undefined) return;
    if (Number.isNaN(number)) this.#values.probabilityText(String(value), line);
    else this.#values.probability(this.#count, number, line);
  }

  /** Sets the weight of the edge that `connect` adds next. */
  nextWeight(value: Value, line?: number): void {
    const number = numberOf(value);
    if (number === undefined) return;
    if (Number.isNaN(number)) this.#values.weightText(String(value), line);
    else this.#values.weight(this.#count, number, line);
  }

  /** Adds an edge between two numbered users. */
  connect(source: number, target: number, line?: number): void {
    const edge = this.#count;
    if (edge + this.#selfLoops.count >= this.limits.maxEdges) this.#refuseEdge(line);
    if (source === target) return this.#dropSelfLoop(source, line);
    if (edge === this.#sources.length) {
      this.#sources = withRoom(this.#sources, edge + 1);
      this.#targets = withRoom(this.#targets, edge + 1);
    }
    this.#sources[edge] = source;
    this.#targets[edge] = target;
    this.#count++;
  }

  /** Warns through the report; the builder is spent afterwards. */
  finish(): Omit<BuiltNetwork, 'warnings'> & { weights?: Weights } {
    const { defaultAcceptance, defaultProbability } = this.options;
    this.#declarations.finish();
    const { weights, defaulted, ...edges } = this.#finishEdges(defaultProbability ?? DEFAULT_CHANCE);
    const { users, acceptance, defaulted: defaultedUsers } = this.users.finish(defaultAcceptance ?? DEFAULT_CHANCE);
    if (defaulted > 0 && defaultProbability === undefined)
      this.warn(
        'default_probability',
        `${counted(defaulted, 'edge')} without a probability got ${DEFAULT_CHANCE}. Set defaultProbability for another.`,
      );
    if (defaultedUsers > 0 && defaultAcceptance === undefined)
      this.warn(
        'default_acceptance',
        `${counted(defaultedUsers, 'user')} without an acceptance got ${DEFAULT_CHANCE}. ` +
          'List the users with theirs, or set defaultAcceptance.',
      );
    if (this.report.file !== undefined) {
      const warn = (option: string, whose: string) =>
        this.warn('default_unused', `Setting ${option} had no effect, as every ${whose} of its own.`);
      if (defaultProbability !== undefined && defaulted === 0 && weights !== 'count')
        warn('defaultProbability', 'edge has a probability');
      if (defaultAcceptance !== undefined && defaultedUsers === 0) warn('defaultAcceptance', 'user has an acceptance');
    }
    const attributes = this.attributes.finish(acceptance.length, this.report);
    const given = {
      acceptance: shareGiven(defaultAcceptance === undefined ? defaultedUsers : 0, acceptance.length),
      probability: shareGiven(defaultProbability === undefined ? defaulted : 0, edges.sources.length),
    };
    return {
      data: { users, acceptance, ...edges, attributes, given },
      acceptanceGiven: defaultedUsers < this.users.count,
      weights,
    };
  }

  #finishEdges(defaultProbability: number) {
    const listed = { count: this.#count, sources: this.#sources, targets: this.#targets };
    const { probability: given, weights } = this.#values.resolve(listed.count, defaultProbability);
    const { count, firstRepeat, averaged, firstAveraged } = mergeEdges(
      { ...listed, probability: given },
      this.users.count,
    );

    const pair = (ends: number[]) => ends.map((user) => quote(this.users.idOf(user))).join(' and ');
    const loops = this.#selfLoops;
    if (loops.count > 0)
      this.warn('self_loops', `Dropped ${counted(loops.count, 'self-loop')}, such as that of ${loops.first}.`);
    if (firstRepeat)
      this.warn(
        'repeated_edges',
        `Merged ${counted(listed.count - count, 'repeated or reversed edge')}, such as that of ${pair(firstRepeat)}.`,
      );
    if (firstAveraged)
      this.warn(
        'probabilities_averaged',
        `${counted(averaged, 'pair')} with differing probabilities got their mean, such as ${pair(firstAveraged)}.`,
      );

    const probability = shared(Float64Array, count);
    let defaulted = 0;
    for (let edge = 0; edge < count; edge++) {
      const isGiven = given !== undefined && !Number.isNaN(given[edge]);
      probability[edge] = isGiven ? given[edge] : defaultProbability;
      if (!isGiven) defaulted++;
    }
    const [sources, targets] = [sharedCopy(listed.sources, count), sharedCopy(listed.targets, count)];
    return { sources, targets, probability, weights, defaulted };
  }

  #dropSelfLoop(user: number, line?: number): void {
    this.#selfLoops.add(() => quote(this.users.idOf(user)) + this.report.at(line));
    this.#values.truncate(this.#count);
  }

  #refuseEdge(line?: number): never {
    const most = counted(this.limits.maxEdges, 'edge');
    throw this.tooLarge(`There are more than ${most}. Import a part, or raise the limit on edges.`, line);
  }
}

import type { OfferedAttribute } from '../../api/attributes.js';
import type { ImportOptions } from '../../api/reading.js';
import type { Value } from '../numbers.js';
import type { Guard } from '../scanning.js';
import type { AttributeColumn } from './attribute-collector.js';
import type { Statuses } from './statuses.js';

export interface SinkUser {
  id: string;
  label?: string;
  acceptance?: Value;
  line?: number;
}

export interface SinkEdge {
  source: string;
  target: string;
  /** A value that the file calls a probability. It must lie between 0 and 1. */
  probability?: Value;
  /** Any other value. The `weights` rules decide what it means once all are known. */
  weight?: Value;
  line?: number;
}

/**
 * What the reader of a format feeds. The sink checks ids, values and limits (and throws the refusal), numbers users
 * in order of first mention, drops self-loops, merges repeats, applies defaults, and warns of each.
 */
export interface NetworkSink extends Guard {
  /** Declares a user, who need have no friends. Returns the user's number. */
  user(user: SinkUser): number;
  /** The names in `attributeColumns`. */
  readonly wantedAttributes: string[];
  /** Where the values go of an attribute that was asked for as `wanted`, and that the file calls `name`. */
  attribute(wanted: string, name: string): AttributeColumn;
  /** Tells the preview what could be stored as attributes. */
  offer(attributes: OfferedAttribute[]): void;
  /** Numbers a user, who may be declared later. */
  mention(id: string, line?: number): number;
  isDeclared(user: number): boolean;
  idOf(user: number): string;
  readonly userCount: number;
  readonly statuses: Statuses;
  edge(edge: SinkEdge): void;
  /** The sink adds the file's name. Call it once for each kind of oddity, not for each line. */
  warn(code: string, message: string): void;
}

export interface GraphReader {
  /** Its value of the `format` option. */
  readonly name: NonNullable<ImportOptions['format']>;
  /** Whether a file that starts with this text (up to 64 KiB, decoded, without a byte-order mark) is of its format. */
  recognises(head: string): boolean;
  /** `text` is the whole file, unpacked and decoded, in pieces that end between characters. It can be read again. */
  read(text: AsyncIterable<string>, sink: NetworkSink, options: ImportOptions): Promise<void>;
}

import { quote } from '../../api/problems.js';
import { checkDepth, checkLength, cutShort, scanPieces, type Guard } from '../scanning.js';

/** A number as it was written, so that an id above 2^53 keeps its digits. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

export type Json = string | JsonNumber | boolean | null | Json[] | Map<string, Json>;
export type JsonPath = readonly (string | number)[];

export interface JsonVisitor {
  /** Whether to build the value that starts at this path. If not, the values inside it are offered in turn. */
  wants(path: JsonPath): boolean;
  value(path: JsonPath, value: Json, line: number): void;
  /** Whether the text may hold one value after another, as JSON lines do. */
  isSequence?: boolean;
  /** Ends the scan early. */
  isDone?(): boolean;
}

type Expected =
  'a value' | 'a value or "]"' | 'a name' | 'a name or "}"' | '":"' | '"," or a closing bracket' | 'the end';

const WORD = /[^\s,:[\]{}"]*/y;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
// Python writes the last three, though JSON does not have them.
const LITERALS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['NaN', null],
  ['Infinity', new JsonNumber('Infinity')],
  ['-Infinity', new JsonNumber('-Infinity')],
]);

/** Streams JSON, and builds only the values that the visitor wants. */
export async function scanJson(text: AsyncIterable<string>, guard: Guard, visitor: JsonVisitor): Promise<void> {
  const parser = new JsonParser(guard, visitor);
  async function* untilDone() {
    for await (const piece of text) {
      yield piece;
      if (visitor.isDone?.()) return;
    }
  }
  await scanPieces(
    untilDone(),
    guard,
    () => parser.line,
    (piece, isLast) => (visitor.isDone?.() ? piece.length : parser.scan(piece, isLast)),
  );
  if (parser.expected !== 'the end' && !visitor.isDone?.()) throw cutShort(guard, parser.line);
}

class JsonParser {
  line = 1;
  expected: Expected = 'a value';
  /** A name for each open object, and a position for each open array. */
  readonly #path: (string | number)[] = [];
  /** The open containers of the value that is being built. */
  readonly #building: (Json[] | Map<string, Json>)[] = [];
  #builtLength = 0;
  #builtLine = 1;

  constructor(
    private readonly guard: Guard,
    private readonly visitor: JsonVisitor,
  ) {}

  scan(piece: string, isLast: boolean): number {
    let at = 0;
    while (at < piece.length) {
      const char = piece[at];
      let end = at + 1;
      if (char === '\n') this.line++;
      else if (char === '\r') {
        if (end === piece.length && !isLast) break;
        if (piece[end] !== '\n') this.line++;
      } else if (char === '"') {
        while (end < piece.length && piece[end] !== '"') end += piece[end] === '\\' ? 2 : 1;
        if (end++ >= piece.length) {
          if (isLast) throw cutShort(this.guard, this.line);
          break;
        }
        this.#string(piece.slice(at, end));
      } else if (char === ',' || char === ':' || char === '{' || char === '}' || char === '[' || char === ']') {
        this.#punctuation(char);
      } else if (char !== ' ' && char !== '\t') {
        WORD.lastIndex = end;
        WORD.test(piece);
        end = WORD.lastIndex;
        if (end === piece.length && !isLast) break;
        this.#word(piece.slice(at, end));
      }
      if (this.#building.length > 0) checkLength((this.#builtLength += end - at), this.guard, this.#builtLine);
      at = end;
    }
    return at;
  }

  #string(token: string): void {
    let text = token.slice(1, -1);
    try {
      if (/[\\\n\r]/.test(text)) text = JSON.parse(token) as string;
    } catch {
      throw this.guard.refusal(
        `The text ${quote(text)} has a bad escape or lacks its closing quote. Correct it.`,
        this.line,
      );
    }
    if (this.expected !== 'a name' && this.expected !== 'a name or "}"') return this.#scalar(token, text);
    const object = this.#building.at(-1);
    if (object instanceof Map && object.has(text))
      throw this.guard.refusal(`The name ${quote(text)} comes twice in one object. Keep one.`, this.line);
    this.#path[this.#path.length - 1] = text;
    this.expected = '":"';
  }

  #word(token: string): void {
    const value = NUMBER.test(token) ? new JsonNumber(token) : LITERALS.get(token);
    if (value === undefined) throw this.#unexpected(token);
    this.#scalar(token, value);
  }

  #scalar(token: string, value: Json): void {
    this.#complete(this.#begin(token) ? value : undefined);
  }

  #punctuation(char: string): void {
    const path = this.#path;
    const last = path[path.length - 1];
    const isAfterValue = this.expected === '"," or a closing bracket';
    if (char === '{' || char === '[') {
      if (this.#begin(char)) this.#building.push(char === '{' ? new Map() : []);
      checkDepth(path.push(char === '{' ? '' : 0), this.guard, this.line);
      this.expected = char === '{' ? 'a name or "}"' : 'a value or "]"';
    } else if (char === ':' && this.expected === '":"') {
      this.expected = 'a value';
    } else if (char === ',' && isAfterValue) {
      if (typeof last === 'number') path[path.length - 1] = last + 1;
      this.expected = typeof last === 'number' ? 'a value' : 'a name';
    } else if (char === (typeof last === 'number' ? ']' : '}') && (isAfterValue || this.expected.includes(char))) {
      path.pop();
      this.#complete(this.#building.pop());
    } else throw this.#unexpected(char);
  }

  /** Whether the value that starts here is built. */
  #begin(token: string): boolean {
    if (this.expected === 'the end' && this.visitor.isSequence) this.expected = 'a value';
    if (this.expected !== 'a value' && this.expected !== 'a value or "]"') throw this.#unexpected(token);
    if (this.#building.length > 0) return true;
    this.#builtLength = 0;
    this.#builtLine = this.line;
    return this.visitor.wants(this.#path);
  }

  #complete(value: Json | undefined): void {
    const path = this.#path;
    this.expected = path.length === 0 ? 'the end' : '"," or a closing bracket';
    if (value === undefined) return;
    const parent = this.#building.at(-1);
    if (!parent) this.visitor.value(path, value, this.#builtLine);
    else if (Array.isArray(parent)) parent.push(value);
    else parent.set(String(path[path.length - 1]), value);
  }

  #unexpected(token: string) {
    return this.guard.refusal(
      `The JSON has ${quote(token)} where ${this.expected} should be. ` +
        (this.expected === 'the end' && token === '{'
          ? 'If each line is a record, set format=jsonl.'
          : 'Correct it, or export the file again.'),
      this.line,
    );
  }
}

export function textOf(value: Json | undefined): string | undefined {
  if (value instanceof JsonNumber) return value.text;
  return typeof value === 'string' || typeof value === 'boolean' ? String(value) : undefined;
}

import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { quote, type Refusal } from '../../api/problems.js';
import type { ByteSource } from './byte-source.js';
import { declaredCodePage, isMostlyUtf8, markedEncoding, unmarkedUtf16, wholeCharacters } from './encodings.js';
import { lineEndsIn } from '../scanning.js';
import { likelyReadings, type Reading } from './code-pages.js';

const HEAD_BYTES = 2 ** 16;
const UTF8 = 'utf-8';

const OTHER_CONTENT: [magic: RegExp, advice: string][] = [
  [/^d0cf11e0/, 'an old Excel workbook (.xls) or one with a password. Save it as .xlsx without a password, or as CSV'],
  [/^(?:425a683.314159|fd377a58|28b52ffd|377abcaf|52617221)/, 'compressed, but not with gzip or zip. Unpack it first'],
  [/^1f8b/, 'gzipped twice. Unpack it first'],
  [/^255044462d/, 'a PDF. Export the table itself as CSV'],
  [
    /^(?:53514c69746520666f|4f626a01|4152524f573100|4f5243[01])/,
    'from SQLite, Avro, Arrow or ORC. Export the table as CSV or Parquet',
  ],
];

const isKnown = (encoding: string): boolean => iconv.encodingExists(encoding) && !/^(?:hex|base64)$/i.test(encoding);

export interface EncodingOptions {
  /** Used unless the file has a byte-order mark. */
  encoding?: string;
  /** Used in place of a guess, if the file is not Unicode. */
  fallbackEncoding?: string;
}

/** A file's text as valid UTF-8 without a byte-order mark, whatever it was saved in. */
export class TextSource {
  /** Up to 64 KiB from the start. */
  head = '';
  /** If the code page is a guess: that one and the other likely ones. */
  readings: Reading[] | undefined;
  /** Unknown for as long as all bytes have been ASCII. */
  #encoding: string | undefined;

  private constructor(
    readonly bytes: ByteSource,
    private readonly fallback: string | undefined,
  ) {}

  static async open(bytes: ByteSource, { encoding, fallbackEncoding }: EncodingOptions): Promise<TextSource> {
    const { head, report } = bytes;
    const magic = head.toString('hex', 0, 12);
    const advice = OTHER_CONTENT.find(([pattern]) => pattern.test(magic))?.[1];
    if (advice) throw report.refusal(`The file is ${advice}.`);
    const given = encoding?.toLowerCase().replace(/^utf8$/, UTF8);
    if (given !== undefined && !isKnown(given))
      throw report.refusal(`The encoding ${quote(given)} is unknown. Use a name such as utf-8 or windows-1252.`);

    if (fallbackEncoding !== undefined && !isKnown(fallbackEncoding)) fallbackEncoding = undefined;
    const source = new TextSource(bytes, fallbackEncoding ?? declaredCodePage(head));
    source.#encoding = markedEncoding(head) ?? given ?? unmarkedUtf16(head);
    for await (const chunk of source.chunks()) {
      const start = chunk.subarray(0, HEAD_BYTES);
      source.head = start.toString('utf8', 0, wholeCharacters(start));
      break;
    }
    if (source.head.includes('\0')) throw source.#notText(1 + lineEndsIn(source.head.split('\0', 1)[0]));
    return source;
  }

  get encoding(): string {
    return this.#encoding ?? UTF8;
  }

  describe(): { encoding: string; readings?: Reading[] } {
    return { encoding: this.encoding, ...(this.readings && { readings: this.readings }) };
  }

  /** Chunks that end between characters. The caller may keep and change them. */
  async *chunks(): AsyncGenerator<Buffer> {
    let passed = 0;
    for await (let chunk of this.#decoded()) {
      if (passed === 0) while (markedEncoding(chunk) === UTF8) chunk = chunk.subarray(3);
      passed += chunk.length;
      yield chunk;
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    for await (const chunk of this.chunks()) yield chunk.toString();
  }

  async *#decoded(): AsyncGenerator<Buffer> {
    let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
    let rest: Buffer = Buffer.alloc(0);
    let restOfText = '';
    let chunks = 0;
    for await (const chunk of this.bytes.chunks()) {
      const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
      const isLast = chunk.length < HEAD_BYTES;
      const whole = bytes.subarray(0, isLast ? bytes.length : wholeCharacters(bytes));
      if (this.#encoding === undefined && !isAscii(whole)) this.#encoding = this.#decide(whole);
      if (this.encoding === UTF8) {
        if (!isUtf8(whole)) throw await this.#undecodable(chunks, whole.toString());
        rest = Buffer.from(bytes.subarray(whole.length));
        yield whole;
      } else {
        decoder ??= iconv.getDecoder(this.encoding);
        let text = restOfText + decoder.write(bytes);
        rest = Buffer.alloc(0);
        restOfText = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
        if (restOfText) text = text.slice(0, -1);
        if (!text.isWellFormed() || text.includes('\ufffd')) throw await this.#undecodable(chunks, text.toWellFormed());
        yield Buffer.from(text);
      }
      chunks++;
    }
    if (rest.length > 0 || restOfText || decoder?.end()) throw await this.#undecodable(chunks, '');
  }

  #decide(bytes: Buffer): string {
    if (isUtf8(bytes)) return UTF8;
    if (bytes.includes(0)) throw this.#notText();
    if (this.fallback) return this.fallback;
    if (isMostlyUtf8(bytes)) return UTF8;
    const [guess, ...others] = (this.readings = likelyReadings(bytes));
    const choices = others.map(({ encoding, example }) => `for ${quote(example)} set encoding=${encoding}`);
    this.bytes.report.warn(
      'encoding_guessed',
      `The text is not UTF-8, and was read in the encoding ${guess.encoding}, which gives ${quote(guess.example)}. ` +
        `If that looks wrong, ${choices.join('; ') || 'set encoding'}.`,
    );
    return guess.encoding;
  }

  /** Finds the line of the first undecodable character in `text`, which follows so many good chunks. */
  async #undecodable(goodChunks: number, text: string): Promise<Refusal> {
    let line = 1;
    let endedInReturn = false;
    const count = (part: string) => {
      line += lineEndsIn(part) - Number(endedInReturn && part.startsWith('\n'));
      endedInReturn = part.endsWith('\r');
    };
    const earlier = this.#decoded();
    for (let chunk = 0; chunk < goodChunks; chunk++) count(String((await earlier.next()).value));
    await earlier.return(undefined);
    count(text.split('\ufffd', 1)[0]);
    return this.bytes.report.refusal(
      `The text is not valid ${this.encoding} here. Save the whole file as UTF-8, or set encoding to the one it has.`,
      line,
    );
  }

  #notText(line?: number): Refusal {
    return this.bytes.report.refusal(
      'The file holds a NUL byte, so it is neither text, nor a workbook, nor Parquet. Export it as CSV in UTF-8.',
      line,
    );
  }
}

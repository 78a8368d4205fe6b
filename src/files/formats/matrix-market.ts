import { quote } from '../../api/problems.js';
import { counted } from '../report.js';
import type { GraphReader, NetworkSink } from '../builder/sink.js';
import { matrixCell, NumberedUsers } from './numbered-users.js';
import { scanLines } from '../scanning.js';

const BANNER = /^\s*%+\s*MatrixMarket\b/i;
const COMMENTED_SIZE = /^%+\s*(\d+)\s+\1\s+(\d+)$/;

export const matrixMarket: GraphReader = {
  name: 'mtx',
  recognises: (head) => BANNER.test(head),
  async read(text, sink) {
    const matrix = new MatrixMarket(sink);
    await scanLines(text, sink, (content, line) => matrix.take(content, line));
    matrix.finish();
  },
};

class MatrixMarket {
  #banner: string[] = [];
  #commentedSize?: { users: number; entries: number; line: number };
  #started = false;
  #users?: NumberedUsers;
  #expected?: number;
  #entries = 0;
  // The next cell of a dense matrix, which is listed column by column.
  #row = 1;
  #column = 1;

  constructor(private readonly sink: NetworkSink) {}

  take(content: string, line: number): void {
    if (content[0] === '%' || content[0] === '#') return this.#started ? undefined : this.#comment(content, line);
    const words = content.split(/\s+/);
    if (!this.#started && this.#start(words, line)) return;
    if (this.#banner.includes('array')) for (const word of words) this.#cell(word, line);
    else this.#entry(words, line);
  }

  finish(): void {
    const [expected = this.#entries, entries] = [this.#expected, this.#entries];
    const mismatch = `The size line promises ${counted(expected, 'value')}, but the file has ${entries}.`;
    if (entries < expected) throw this.sink.refusal(`${mismatch} Download it again, or correct the size line.`);
    if (entries > expected) this.sink.warn('size_line_doubtful', `${mismatch} All were read.`);
    this.#users?.finish();
  }

  #comment(content: string, line: number): void {
    const size = COMMENTED_SIZE.exec(content);
    if (size) this.#commentedSize = { users: Number(size[1]), entries: Number(size[2]), line };
    if (!BANNER.test(content)) return;
    this.#banner = content.toLowerCase().split(/\s+/);
    if (this.#banner.includes('complex') || this.#banner.includes('vector'))
      throw this.sink.refusal('A vector or a complex matrix is no network. Export a real or pattern matrix.', line);
  }

  /** Whether the first line gives the size. Collections often leave it out, or keep it in a comment. */
  #start(words: string[], line: number): boolean {
    this.#started = true;
    const isArray = this.#banner.includes('array');
    const [rows, columns, entries] = words.map(Number);
    const commented = this.#commentedSize;
    const hasSizeShape = words.length === (isArray ? 2 : 3) && words.every((word) => /^\d+$/.test(word));
    if (hasSizeShape && (isArray || !commented || (rows === commented.users && columns === rows))) {
      if (rows !== columns)
        throw this.sink.refusal(
          `The matrix has ${counted(rows, 'row')} and ${counted(columns, 'column')}, but that of a network is square. ` +
            'If this line is an edge, set format=edgelist.',
          line,
        );
      this.#users = new NumberedUsers(rows, this.sink, line);
      const offset = this.#firstRowOffset();
      this.#expected = !isArray ? entries : offset === undefined ? rows * rows : (rows * (rows + 1 - 2 * offset)) / 2;
      this.#row += offset ?? 0;
      return true;
    }
    if (isArray) throw this.sink.refusal('The size line is missing. Give the numbers of rows and columns first.', line);
    if (commented) {
      this.#users = new NumberedUsers(commented.users, this.sink, commented.line);
      this.#expected = commented.entries;
    }
    return false;
  }

  /** How far below the diagonal a column starts. Nothing if the whole column is listed. */
  #firstRowOffset(): number | undefined {
    return this.#banner.includes('skew-symmetric') ? 1 : this.#banner.includes('symmetric') ? 0 : undefined;
  }

  #entry(words: string[], line: number): void {
    if (words.length < 2 || words.length > 3)
      throw this.sink.refusal(`${quote(words.join(' '))} is not a row, a column and a value. Correct the line.`, line);
    const [source, target] = [0, 1].map((end) => this.#users?.id(words[end], line) ?? words[end]);
    this.sink.edge({ source, target, weight: words[2], line });
    this.#entries++;
  }

  #cell(value: string, line: number): void {
    if (this.#entries++ === this.#expected)
      throw this.sink.refusal('The matrix has more values than its size allows. Correct the size line.', line);
    matrixCell(this.sink, this.#row, this.#column, value, line);
    if (this.#row++ !== this.#users?.count) return;
    const offset = this.#firstRowOffset();
    this.#column++;
    this.#row = offset === undefined ? 1 : this.#column + offset;
  }
}

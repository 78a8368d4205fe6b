import { quote } from '../../api/problems.js';
import { NAMES } from '../column-names.js';
import { parseNumber } from '../numbers.js';
import type { GraphReader, NetworkSink } from '../builder/sink.js';
import { FieldSink, type Attributes } from './field-sink.js';
import { matrixCell, NumberedUsers } from './numbered-users.js';
import { scanLines } from '../scanning.js';

// The sections of a project file that describe a network and are none. Each has a *Vertices line of its own.
const ANNEXES = ['partition', 'vector', 'permutation', 'cluster', 'hierarchy'];
const SHAPE = /^(?:ellipse|box|diamond|triangle|cross|empty|house|man|woman)$/;
const SECTIONS = ['edges', 'arcs', 'edgeslist', 'arcslist', 'matrix'];

export const pajek: GraphReader = {
  name: 'pajek',
  recognises: (head) => /^\s*\*(?:vertices\s+\d|network\b)/i.test(head.replace(/^[ \t]*[%#].*/gm, '')),
  async read(text, sink, options) {
    const network = new Pajek(sink, new FieldSink(sink, { ...options, weightColumn: undefined }));
    await scanLines(text, sink, (content, line) => network.take(content, line));
    network.finish();
  },
};

class Pajek {
  #section = '';
  #users?: NumberedUsers;
  /** In a network of two kinds of vertices, how many are of the first. */
  #firstMode = 0;
  #cells = 0;
  #hasArcs = false;

  constructor(
    private readonly sink: NetworkSink,
    private readonly graph: FieldSink,
  ) {}

  take(content: string, line: number): void {
    if (content[0] === '%' || content[0] === '#') return;
    const words = this.#words(content, line);
    if (content[0] === '*') return this.#open(words, line);
    const [sink, users, section] = [this.sink, this.#users, this.#section];
    if (ANNEXES.includes(section)) return;
    if (!users) throw this.#noVertices(line);
    if (section === 'matrix') return words.forEach((word) => this.#cell(users, word, line));

    const id = users.id(words[0], line);
    if (section === 'vertices') {
      this.graph.node(id, this.#attributes(words), line);
      return;
    }
    this.#hasArcs ||= section.startsWith('arcs');
    if (section.endsWith('list')) {
      for (const word of words.slice(1))
        sink.edge({ source: id, target: users.id(word.replace(/^-/, ''), line), line });
      return;
    }
    // Drawing parameters, such as "c Blue", may follow in place of a weight. Their "p" is the pattern of the line.
    const weight = /^[a-z[]/i.test(words[2] ?? '') && Number.isNaN(parseNumber(words[2])) ? undefined : words[2];
    const probability = named(words, ['probability', 'prob']);
    sink.edge({ source: id, target: users.id(words[1], line), weight, probability, line });
  }

  finish(): void {
    if (!this.#users) throw this.#noVertices();
    this.#closeMatrix();
    this.#users.finish();
    this.graph.isDirected = this.#hasArcs;
    this.graph.finish({ listsAllNodes: false });
  }

  /** After a vertex's label come its coordinates and its shape, and then pairs of a name and a value. */
  #attributes([, label, ...rest]: string[]): Attributes {
    const attributes: Attributes = new Map();
    const start = rest.findIndex((word) => Number.isNaN(parseNumber(word)) && !SHAPE.test(word));
    for (let at = start; at >= 0 && at < rest.length; at += 2) this.graph.keep(attributes, rest[at], rest[at + 1]);
    // A shape that khop does not know would shift the pairs.
    this.graph.keep(attributes, 'acceptance', named(['', label, ...rest], NAMES.acceptance));
    this.graph.keep(attributes, 'label', label);
    return attributes;
  }

  #words(content: string, line: number): string[] {
    if (!content.includes('"')) return content.split(/\s+/);
    return Array.from(content.matchAll(/"([^]*?)(?:"(?=\s|$)|($))|\S+/g), ([word, quoted, unclosed]) => {
      if (unclosed !== undefined) throw this.sink.refusal('A quote is never closed. Close it on the same line.', line);
      return quoted ?? word;
    });
  }

  #open([heading, count, firstMode]: string[], line: number): void {
    const section = heading.slice(1).toLowerCase();
    this.#closeMatrix(line);
    if (section === 'vertices' && ANNEXES.includes(this.#section)) return;
    if (section === 'vertices' || section === 'network') {
      if (this.#users)
        throw this.sink.refusal('The file holds a second network. Save each in a file of its own.', line);
      if (section === 'vertices') {
        if (!/^\d+$/.test(count ?? '')) throw this.#noVertices(line);
        this.#users = new NumberedUsers(Number(count), this.sink, line);
        this.#firstMode = /^\d+$/.test(firstMode ?? '') && Number(firstMode) < Number(count) ? Number(firstMode) : 0;
      }
    } else if (!SECTIONS.includes(section) && !ANNEXES.includes(section)) {
      throw this.sink.refusal(`The section ${quote(heading)} is unknown. List the edges under *Edges or *Arcs.`, line);
    }
    this.#section = section;
  }

  #matrixShape(): [rows: number, columns: number] {
    const count = this.#users?.count ?? 0;
    return [this.#firstMode || count, count - this.#firstMode];
  }

  #cell(users: NumberedUsers, value: string, line: number): void {
    const [rows, columns] = this.#matrixShape();
    if (this.#cells === rows * columns)
      throw this.sink.refusal(`The matrix has more values than ${users.count} vertices allow. Correct either.`, line);
    const cell = this.#cells++;
    matrixCell(this.sink, Math.floor(cell / columns) + 1, this.#firstMode + (cell % columns) + 1, value, line);
  }

  #closeMatrix(line?: number): void {
    const [rows, columns] = this.#matrixShape();
    if (this.#section === 'matrix' && this.#cells < rows * columns)
      throw this.sink.refusal(`The matrix has ${this.#cells} of its ${rows * columns} values. Complete it.`, line);
    this.#cells = 0;
  }

  #noVertices(line?: number) {
    return this.sink.refusal(
      'The number of vertices is missing. Start the file with a line such as *Vertices 34.',
      line,
    );
  }
}

/** The value after a name, among the pairs that follow a line's first two words. */
function named(words: string[], names: string[]): string | undefined {
  const at = words.findIndex((word, at) => at > 1 && names.includes(word.toLowerCase()));
  return at < 0 ? undefined : words[at + 1];
}

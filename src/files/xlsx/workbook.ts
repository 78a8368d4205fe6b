import { posix } from 'node:path';
import { asBuffer, withRoom } from '../arrays.js';
import { checkLength, type Guard } from '../scanning.js';
import { scanXml, type XmlElement, type XmlVisitor } from '../formats/xml.js';
import { sized } from '../report.js';
import { damaged, type Archive } from '../bytes/archive.js';

export interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

/** How a style shows a number: as a date, or with zeros in front up to a width. */
export type NumberFormat = 'date' | number;

const MAX_STRING_BYTES = 2 ** 29;
const MAX_STRINGS = 2 ** 26;
const MAX_LISTED = 100_000;
const DATE_FORMAT_IDS = /^(?:1[4-9]|2[0-2]|4[5-7])$/;

/** The sheets of an xlsx file, and the texts and styles that their cells refer to. */
export class Workbook {
  readonly sheets: Sheet[] = [];
  readonly formats: NumberFormat[] = [];
  readonly guard: Guard;
  countsFrom1904 = false;
  #stringBytes = new Uint8Array(0);
  #stringEnds = new Uint32Array(1);
  #stringCount = 0;

  private constructor(readonly archive: Archive) {
    const { report, limits } = archive.bytes;
    // The lines of the XML inside would mean nothing to the workbook's author.
    this.guard = { limits, refusal: () => damaged(archive.bytes), tooLarge: (message) => report.tooLarge(message) };
  }

  /** Whether a zip is a document of an office suite, and no bundle of files. */
  static isDocument(archive: Archive): boolean {
    return ['_rels/.rels', 'xl/workbook.xml', 'META-INF/manifest.xml'].some((path) => archive.has(path));
  }

  static async open(archive: Archive): Promise<Workbook> {
    const { bytes } = archive;
    const book = new Workbook(archive);
    const path =
      (await book.#relationships('')).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
    if (!path.endsWith('.xml') || !archive.has(path))
      throw bytes.report.refusal('The file is no xlsx workbook. Save it as .xlsx or CSV.');
    const parts = await book.#relationships(path);
    const sheetPaths = new Map(parts.filter(({ type }) => type === 'worksheet').map(({ id, path }) => [id, path]));
    for (const { name, attributes } of await book.#list(path, ['sheet', 'workbookPr'])) {
      book.countsFrom1904 ||= /^(?:1|true)$/.test(attributes.date1904 ?? '');
      if (name !== 'sheet') continue;
      const sheetPath = sheetPaths.get(Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1]);
      const isHidden = (attributes.state ?? 'visible') !== 'visible';
      if (sheetPath) book.sheets.push({ name: attributes.name ?? '', path: sheetPath, isHidden });
    }
    if (book.sheets.length === 0) throw damaged(bytes);
    const [strings, styles] = ['sharedStrings', 'styles'].map(
      (wanted) => parts.find(({ type }) => type === wanted)?.path,
    );
    if (strings && book.archive.has(strings)) await book.#readStrings(strings);
    if (styles && book.archive.has(styles)) await book.#readStyles(styles);
    return book;
  }

  scan(path: string, visitor: XmlVisitor): Promise<void> {
    return scanXml(this.archive.text(path), this.guard, visitor);
  }

  sharedString(index: number): string {
    if (!(Number.isInteger(index) && index >= 0 && index < this.#stringCount)) throw damaged(this.archive.bytes);
    return asBuffer(this.#stringBytes).toString('utf8', this.#stringEnds[index], this.#stringEnds[index + 1]);
  }

  async #list(path: string, names: string[]): Promise<XmlElement[]> {
    const elements: XmlElement[] = [];
    await this.scan(path, {
      open: (element) => {
        if (names.includes(element.name) && elements.push(element) > MAX_LISTED)
          throw this.guard.tooLarge('The workbook has too many sheets or styles. Save the sheet as CSV.');
      },
    });
    return elements;
  }

  async #relationships(part: string) {
    const folder = posix.dirname(part);
    const path = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
    const elements = this.archive.has(path) ? await this.#list(path, ['Relationship']) : [];
    return elements.map(({ attributes: { Id: id, Type: type = '', Target: target = '' } }) => ({
      id,
      type: posix.basename(type),
      path: posix.resolve('/', folder, target).slice(1),
    }));
  }

  async #readStrings(path: string): Promise<void> {
    let text = '';
    await this.scan(path, {
      open: (element) => {
        if (isCellText(element)) element.text = '';
      },
      close: (element) => {
        checkLength((text += element.text ?? '').length, this.guard, undefined);
        if (element.name !== 'si') return;
        const start = this.#stringEnds[this.#stringCount];
        const end = start + Buffer.byteLength(text);
        if (end > MAX_STRING_BYTES || this.#stringCount === MAX_STRINGS)
          throw this.guard.tooLarge(
            `The workbook's texts take more than ${sized(MAX_STRING_BYTES)}. Save the sheet as CSV.`,
          );
        asBuffer((this.#stringBytes = withRoom(this.#stringBytes, end))).write(text, start, end - start);
        (this.#stringEnds = withRoom(this.#stringEnds, this.#stringCount + 2))[++this.#stringCount] = end;
        text = '';
      },
    });
  }

  async #readStyles(path: string): Promise<void> {
    const codes = new Map<string, string>();
    for (const { attributes, parent } of await this.#list(path, ['numFmt', 'xf'])) {
      const { numFmtId: id = '0', formatCode = '' } = attributes;
      if (parent?.name === 'numFmts') codes.set(id, formatCode.slice(0, 255));
      if (parent?.name !== 'cellXfs') continue;
      const code = codes.get(id);
      const isDate =
        code === undefined ? DATE_FORMAT_IDS.test(id) : /[dmyh]/i.test(code.replace(/"[^"]*"|\[[^\]]*]|\\./g, ''));
      this.formats.push(isDate ? 'date' : code && /^0+$/.test(code) ? code.length : 0);
    }
  }
}

/** A run of a cell's text. Those in `rPh` only give its pronunciation. */
export function isCellText({ name, parent }: XmlElement): boolean {
  return name === 't' && parent?.name !== 'rPh';
}

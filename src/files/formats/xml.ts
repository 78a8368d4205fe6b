import { SaxesParser } from 'saxes';
import { checkDepth, checkLength, lineEndsIn, type Guard } from '../scanning.js';

export interface XmlElement {
  /** Without its prefix. */
  name: string;
  attributes: Record<string, string | undefined>;
  parent: XmlElement | undefined;
  line: number;
  /** The text directly inside, once it closes. Set it to "" on opening to have it collected. */
  text?: string;
}

export interface XmlVisitor {
  open(element: XmlElement): void;
  close?(element: XmlElement): void;
  /** Asked after each piece of text. */
  isDone?(): boolean;
}

/** The name of the root element, if the text starts as XML does. */
export function rootName(head: string): string | undefined {
  if (!/^\s*<(?:\?xml|!--|!doctype|(?:\w+:)?(?:graphml|gexf|html)[\s>])/i.test(head)) return undefined;
  const withoutComments = head.replace(/<!--[^]*?(?:-->|$)/g, '');
  return /<(?:[\w.-]+:)?([a-z][\w.-]*)/i.exec(withoutComments)?.[1] ?? '';
}

/** Streams well-formed XML. A DTD is skipped, so only the five built-in entities and character references are known. */
export async function scanXml(text: AsyncIterable<string>, guard: Guard, visitor: XmlVisitor): Promise<void> {
  const parser = new SaxesParser();
  let current: XmlElement | undefined;
  let depth = 0;
  let lastEvent = 0;
  let skippedLines = 0;
  const line = () => parser.line + skippedLines;
  const collect = (content: string) => {
    lastEvent = parser.position;
    if (current?.text !== undefined) checkLength((current.text += content).length, guard, line());
  };

  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 100);
    throw guard.refusal(
      cause === 'undefined entity'
        ? 'The XML uses an entity, and entities are never expanded. Write the text itself in its place.'
        : `The XML is not well-formed: ${cause.toWellFormed()}. Correct it, or export the file again.`,
      line(),
    );
  });
  parser.on('text', collect);
  parser.on('cdata', collect);
  parser.on('opentag', ({ name, attributes }) => {
    lastEvent = parser.position;
    checkDepth(++depth, guard, line());
    current = { name: name.slice(name.indexOf(':') + 1), attributes, parent: current, line: line(), text: undefined };
    visitor.open(current);
  });
  parser.on('closetag', () => {
    depth--;
    if (current) visitor.close?.(current);
    current = current?.parent;
  });

  let written = 0;
  for await (let piece of text) {
    if (written === 0) {
      // XML allows nothing before its declaration, but editors put empty lines there.
      const content = piece.trimStart();
      skippedLines += lineEndsIn(piece.slice(0, piece.length - content.length));
      piece = content;
    }
    parser.write(piece);
    if (visitor.isDone?.()) return;
    checkLength((written += piece.length) - lastEvent, guard, line());
  }
  parser.close();
}

import { XMLParser } from 'fast-xml-parser';

const xmlParser = new XMLParser({
  removeNSPrefix: true,
  ignoreDeclaration: true,
  ignorePiTags: true,
  // With these three settings, a custom field in XML reads as it does in JSON: `{ id, content }`.
  ignoreAttributes: (name, path) => name !== 'id' || !String(path).includes('.custom.'),
  attributeNamePrefix: '',
  textNodeName: 'content',
  // Ids and hashes must stay text, and not be turned into numbers.
  parseTagValue: false,
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- decodes &#235; with no further package
  htmlEntities: true,
});

/** Parses XML or JSON by what the bytes hold, since Luminate's content type does not say. */
export function parseDocument(bytes: Buffer, contentType: string): unknown {
  const [, charset] =
    /charset=["']?([\w-]+)/i.exec(contentType) ??
    /^\W*<\?xml[^>]* encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 100)) ??
    [];
  try {
    // The `stream` option avoids a shortcut in Node 20 that reads Windows-1252 as ISO-8859-1.
    const text = new TextDecoder(charset).decode(bytes, { stream: true });
    const start = text.search(/[<{]/);
    if (text[start] === '{') return JSON.parse(text.slice(start, text.lastIndexOf('}') + 1));
    // Luminate sends no DOCTYPE; one is the sign of an HTML page or an entity bomb.
    if (start < 0 || /<!DOCTYPE/i.test(text)) return undefined;
    const xml = text.slice(start, text.lastIndexOf('>') + 1);
    // Without validation, an answer that was cut short would parse.
    return xmlParser.parse(xml, true);
  } catch {
    return undefined;
  }
}

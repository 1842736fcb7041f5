import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

/**
 * Decodes text of uncertain encoding. Valid UTF-8 wins over a declared charset, because Java
 * servers declare ISO-8859-1 by default and real ISO-8859-1 is almost never valid UTF-8.
 */
export function decodeText(bytes: Buffer, declaredCharset?: string): string {
  // The `stream` option avoids a shortcut in Node 20 that reads Windows-1252 as ISO-8859-1.
  return decoderFor(bytes, declaredCharset).decode(bytes, { stream: true });
}

function decoderFor(bytes: Buffer, declaredCharset = 'windows-1252'): TextDecoder {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le');
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be');
  if (isUtf8(bytes) || isMostlyUtf8(bytes)) return new TextDecoder('utf-8');
  try {
    const declared = new TextDecoder(declaredCharset);
    if (declared.encoding !== 'utf-8') return declared;
  } catch {
    // The declared charset is not one that Node knows, so the default is used.
  }
  return new TextDecoder('windows-1252');
}

/** One stray byte should not garble every accented letter around it. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString();
  const count = (pattern: RegExp) => text.match(pattern)?.length ?? 0;
  return count(/[\u0080-\ufffc]/g) >= count(/\ufffd/g);
}

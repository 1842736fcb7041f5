import { gzipSync } from 'node:zlib';
import type { Call } from './call';

type Value = string | null | Fields | Fields[];
export interface Fields {
  [name: string]: Value;
}

export interface ApiResult {
  readonly root: string;
  readonly fields: Fields;
}

const PROOF_FIELDS = ['timestamp', 'signature'];

/** Like the real site, it signs whatever redirect the caller wrote. */
export function redirectWithAnswer(
  call: Call,
  template: string,
  { root, fields }: ApiResult,
): void {
  const { site } = call;
  const { unfilledPlaceholders, unfilledAs, signsRedirects, hashIncludesParameterName } =
    site.switches;

  let url = template.replace(/\$\{(\w+)\/(\w+)\}/g, (typed, wantedRoot: string, name: string) => {
    const isLeft =
      unfilledPlaceholders === 'all' ||
      (unfilledPlaceholders === 'proof' && PROOF_FIELDS.includes(name));
    const value = wantedRoot === root && !isLeft ? fields[name] : undefined;
    if (value === undefined) return unfilledAs === 'typed' ? typed : '';
    return new URLSearchParams({ v: typeof value === 'string' ? value : '' }).toString().slice(2);
  });

  if (signsRedirects && call.parameters.sign_redirects === 'true') {
    url += `${url.includes('?') ? '&' : '?'}ts=${call.time}`;
    const query = url.slice(url.indexOf('?') + 1);
    url += `&signature=${site.sign(hashIncludesParameterName ? `${query}&signature=` : query)}`;
  }
  call.leaveFor(url);
}

export function sendAnswer(
  { site, req, res, parameters }: Call,
  { root, fields }: ApiResult,
): void {
  const { answerFormat, encoding, compresses } = site.switches;
  const charset = encoding === 'iso-8859-1' ? 'ISO-8859-1' : 'UTF-8';
  const isJson = parameters.response_format === 'json' && answerFormat !== 'xml';

  let text = isJson
    ? JSON.stringify({ [root]: fields })
    : `<?xml version="1.0" encoding="${charset}"?><${root} xmlns="http://convio.com/crm/v1.0" ` +
      `xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">${toXml(fields)}</${root}>`;
  if (isJson && answerFormat === 'json-with-stray-characters') text = `\r\n(${text});\0`;
  if (encoding === 'utf-8-bom') text = `\uFEFF${text}`;
  if (encoding === 'iso-8859-1') text = escapeBeyondLatin1(text, isJson);

  const bytes = Buffer.from(text, encoding === 'iso-8859-1' ? 'latin1' : 'utf8');
  // A request with no Accept-Encoding accepts any coding (RFC 9110).
  const isGzipped = compresses && /gzip|\*/.test(req.headers['accept-encoding'] ?? '*');
  if (isGzipped) res.setHeader('Content-Encoding', 'gzip');

  const isRefusal = root === 'errorResponse' && parameters.suppress_response_codes !== 'true';
  res
    .writeHead(isRefusal ? 403 : 200, {
      'content-type': `${isJson ? 'text/plain' : 'text/xml'};charset=${charset}`,
    })
    .end(isGzipped ? gzipSync(bytes) : bytes);
}

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"]/g, characterReference);
}

function toXml(fields: Fields): string {
  const element = (name: string, value: Value): string => {
    if (value === null) return `<${name} xsi:nil="true"/>`;
    if (Array.isArray(value)) return value.map((item) => element(name, item)).join('');
    if (typeof value === 'object' && typeof value.id === 'string' && 'content' in value) {
      return element(name, value.content ?? null).replace(name, `${name} id="${value.id}"`);
    }
    return `<${name}>${typeof value === 'string' ? escapeMarkup(value) : toXml(value)}</${name}>`;
  };
  return Object.entries(fields)
    .map(([name, value]) => element(name, value))
    .join('');
}

function escapeBeyondLatin1(text: string, isJson: boolean): string {
  if (!isJson) return text.replace(/[\u0100-\u{10ffff}]/gu, characterReference);
  return text.replace(
    /[\u0100-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function characterReference(character: string): string {
  return `&#${String(character.codePointAt(0))};`;
}

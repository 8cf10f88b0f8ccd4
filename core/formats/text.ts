import { InputError, messageOf } from '../errors.ts';
import { checkLimit, type LimitName } from './input-limits.ts';
import { jsonRemedy, standardJson } from './loose-json.ts';

const MINUS_SIGNS = /[\u2010-\u2015\u2212\uff0d]/g;

/** What people choose in place of a text file, by how it starts. */
const OTHER_KINDS: readonly (readonly [start: string, kind: string])[] = [
  ['PK\x03\x04', 'a workbook, a document or a zip'],
  ['\xd0\xcf\x11\xe0', 'an Excel or Word file'],
  ['{\\rtf', 'rich text'],
  ['%PDF', 'a PDF'],
  ['\x1f\x8b', 'gzipped'],
];

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252. Lines end in LF. */
export function decodeText(bytes: Uint8Array, fileName = 'The file', limit: LimitName = 'textBytes'): string {
  checkLimit(limit, bytes.length, fileName);
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const kind = OTHER_KINDS.find(([signature]) => start.startsWith(signature))?.[1];
  if (kind) throw new InputError(`${fileName} is ${kind}. Save it as plain text, or choose another file.`);
  const text = decode(bytes);
  // Joining files leaves a byte-order mark in the middle and, on Windows, Ctrl-Z at the end.
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text).replaceAll('\ufeff', '').replace(/\r\n?/g, '\n');
}

/** For files of numbers, where a word processor's dashes are minus signs and its fixed spaces are spaces. */
export function decodeNumericText(bytes: Uint8Array, fileName: string): string {
  return decodeText(bytes, fileName)
    .replace(MINUS_SIGNS, '-')
    .replace(/[\u00a0\u202f]/g, ' ');
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // Without a mark, UTF-16 shows in the zero half of its first, ASCII, character.
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Except as a stream, Node 20 reads this as Latin-1, which has no dashes.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/** A decimal number, with a point or a comma and any kind of minus sign; undefined for anything else. */
export function parseNumber(text: string): number | undefined {
  const plain = text.trim().replace(MINUS_SIGNS, '-').replace(',', '.');
  const value = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

export type JsonObject = Readonly<Record<string, unknown>>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads a JSON object, with what `standardJson` forgives. */
export function parseJsonObject(bytes: Uint8Array, fileName: string, limit?: LimitName): JsonObject {
  const text = standardJson(decodeText(bytes, fileName, limit), fileName);
  if (text.trim() === '') throw new InputError(`${fileName} is empty. Copy or save it again.`);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(
      `${fileName} is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')}). ${jsonRemedy(text)}.`,
    );
  }
  if (!isJsonObject(value))
    throw new InputError(`${fileName} must hold one JSON object, in braces. Choose another file.`);
  return value;
}

/** The value under a key, whatever the key's letter case or surrounding spaces. */
export function lookUp(object: JsonObject, key: string): unknown {
  if (Object.hasOwn(object, key)) return object[key];
  const wanted = key.toLowerCase();
  return Object.entries(object).find(([name]) => name.trim().toLowerCase() === wanted)?.[1];
}

/** A number from JSON, where it may have been typed in quotes. "1,234" is none: it is either about one or over a thousand. */
export function asNumber(value: unknown): number | undefined {
  if (typeof value === 'string')
    return /^\D*[1-9]\d{0,2},\d{3}\s*$/.test(value) ? undefined : parseNumber(value);
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
}

/** Any value from JSON as text. `String` throws on some objects. */
export function asText(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

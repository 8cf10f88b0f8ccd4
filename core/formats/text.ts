import { InputError, messageOf } from '../errors.ts';

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252. Lines end in LF. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes).replace(/\r\n?/g, '\n');
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // Without a mark, UTF-16 shows in the zero half of its first, ASCII, character.
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** A decimal number, with a point or a comma and either kind of minus sign; undefined for anything else. */
export function parseNumber(text: string): number | undefined {
  const plain = text.trim().replace('\u2212', '-').replace(',', '.');
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

export type JsonObject = Readonly<Record<string, unknown>>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A string, or what Python and people write that is not JSON: infinities, NaN, comments and trailing commas. */
const STRING_OR_STRAY = /"(?:[^"\\]|\\.)*"|-?Infinity|NaN|\/\/.*|,(?=\s*[\]}])/g;

/** Reads a JSON object. An infinity reads as null. NaN reads as text, so that it cannot pass for "no limit". */
export function parseJsonObject(bytes: Uint8Array, fileName: string): JsonObject {
  const text = decodeText(bytes).replace(STRING_OR_STRAY, (token) => {
    if (token.startsWith('"')) return token;
    return token === 'NaN' ? '"NaN"' : token.endsWith('Infinity') ? 'null' : '';
  });
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const hint = /:\s*-?\d+,\d/.test(text)
      ? 'Write numbers with a decimal point, not a comma'
      : 'Mend it in a text editor';
    throw new InputError(
      `${fileName} is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')}). ${hint}.`,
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

/** A number from JSON, where it may have been typed in quotes. */
export function asNumber(value: unknown): number | undefined {
  if (typeof value === 'string') return parseNumber(value);
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
}

export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

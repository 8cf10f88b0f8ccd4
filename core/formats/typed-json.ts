/** JSON as people edit it, brought to the spelling that a schema expects. */
import { z } from 'zod';
import { InputError } from '../errors.ts';
import { groupBy, inWords } from '../lists.ts';
import { asNumber, isJsonObject, lookUp } from './text.ts';

type Shape = z.core.JSONSchema.JSONSchema;

/** Keys under which people leave remarks. */
const REMARK = /^([_$#/].*|comments?|notes?|remarks?|description)$/i;

const plain = (word: string): string => word.trim().toLowerCase();
const shapeOf = (value: unknown): Shape => (isJsonObject(value) ? value : {});

/**
 * Keys and fixed words may have any letter case and spaces around them, numbers and truth values may be in quotes, and
 * null stands for a key that is left out. An unknown key is refused: passing over a misspelt one would silently put a
 * default in its place.
 */
export function respelled(value: unknown, schema: z.ZodType, fileName: string): unknown {
  const walk = (item: unknown, shape: Shape, path: readonly string[]): unknown => {
    const options = (shape.anyOf ?? shape.oneOf)?.map(shapeOf);
    if (options) {
      const option = options.find((one) => fits(item, one));
      return option ? walk(item, option, path) : item;
    }
    if (typeof item === 'string') return scalarOf(item, shape);
    if (Array.isArray(item))
      return item.map((entry, n) => walk(entry, shapeOf(shape.prefixItems?.[n] ?? shape.items), path));
    if (!isJsonObject(item) || shape.type !== 'object') return item;

    const known = shape.properties && Object.keys(shape.properties);
    const entries = Object.entries(item).flatMap(([typed, entry]): [string, unknown][] => {
      const key = known ? known.find((one) => plain(one) === plain(typed)) : typed.trim();
      if (key === undefined) {
        if (REMARK.test(typed.trim())) return [];
        throw new InputError(
          `${fileName} has the unknown key "${[...path, typed].join('.')}". Remove it, or write one of ${inWords(known ?? [], 30)}.`,
        );
      }
      const inner = shapeOf(shape.properties?.[key] ?? shape.additionalProperties);
      return entry === null && known && !fits(null, inner) ? [] : [[key, walk(entry, inner, [...path, key])]];
    });
    const twice = [...groupBy(entries, ([key]) => key)].find(([, same]) => same.length > 1);
    if (twice)
      throw new InputError(`${fileName} has the key "${[...path, twice[0]].join('.')}" twice. Remove one.`);
    return Object.fromEntries(entries);
  };
  return walk(value, z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), []);
}

const wordsOf = (shape: Shape): readonly unknown[] | undefined =>
  shape.enum ?? (shape.const === undefined ? undefined : [shape.const]);

function scalarOf(text: string, shape: Shape): unknown {
  const words = wordsOf(shape) ?? (shape.type === 'boolean' ? [true, false] : undefined);
  if (words) return words.find((word) => plain(String(word)) === plain(text)) ?? text;
  return shape.type === 'number' || shape.type === 'integer' ? (asNumber(text) ?? text) : text;
}

/** Whether this is the alternative that a value means. Objects are told apart by their fixed words. */
function fits(item: unknown, shape: Shape): boolean {
  if (item === null)
    return shape.type === 'null' || (shape.anyOf ?? []).some((one) => fits(null, shapeOf(one)));
  if (Array.isArray(item)) return shape.type === 'array';
  if (!isJsonObject(item)) {
    const scalar = typeof item === 'string' ? scalarOf(item, shape) : item;
    return (
      wordsOf(shape)?.includes(scalar) ?? typeof scalar === (shape.type === 'integer' ? 'number' : shape.type)
    );
  }
  return (
    shape.type === 'object' &&
    (shape.required ?? []).every((key) => {
      const inner = shapeOf(shape.properties?.[key]);
      return !wordsOf(inner) || fits(lookUp(item, key), inner);
    })
  );
}

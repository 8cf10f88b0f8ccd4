import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { describe, test } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');
export const SHARED = resolve(process.env.SHIMDESK_SHARED ?? join(ROOT, '../shared'));

/** Sweeps over many like cases take a sample, so that CI stays under 20 minutes. `THOROUGH=1` takes them all. */
export const IS_THOROUGH = Boolean(process.env.THOROUGH);

/** Every second case, unless the run is thorough. */
export const sampleOf = (cases) => cases.filter((_, n) => IS_THOROUGH || n % 2 === 0);

export const shared = (...parts) => join(SHARED, ...parts);

/** Every program on PATH with one of these names, in the order of the names. */
export function programsNamed(...names) {
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name + suffix)))
    .filter((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** A `describe` for tests that need something outside the project. Without it they say that they skip; in CI they fail. */
export function needing(what, isPresent) {
  return (title, body) => {
    if (isPresent) return describe(title, body);
    return test(title, (context) => {
      if (process.env.CI) throw new Error(`CI needs ${what}.`);
      process.stderr.write(`Skipped "${title}": it needs ${what}.\n`);
      context.skip(`needs ${what}`);
    });
  };
}

export const withSharedData = needing(
  'the scans and reference results in ../shared',
  existsSync(shared('data')) && existsSync(shared('reference')),
);

import { createRequire } from 'node:module';
import { Typeface } from '../report/figures/typeface.ts';
import { readBytes } from './files.ts';

let typeface: Typeface | undefined;

/** The font of the figures and the report is that of the app. It comes as a file for each alphabet. */
function fontFor(alphabet: string): Uint8Array {
  return readBytes(
    createRequire(import.meta.url).resolve(`@fontsource/inter/files/inter-${alphabet}-400-normal.woff`),
  );
}

export function reportFonts(): Uint8Array[] {
  return ['latin', 'latin-ext', 'greek', 'cyrillic', 'vietnamese'].map(fontFor);
}

export function figureTypeface(): Typeface {
  return (typeface ??= new Typeface(reportFonts()));
}

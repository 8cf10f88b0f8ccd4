import { createRequire } from 'node:module';
import { Typeface } from '../report/figures/typeface.ts';
import { readBytes } from './files.ts';

let typeface: Typeface | undefined;

/** The font of the figures and the report, which is that of the app. */
export function reportFont(): Uint8Array {
  return readBytes(
    createRequire(import.meta.url).resolve('@fontsource/inter/files/inter-latin-400-normal.woff'),
  );
}

export function figureTypeface(): Typeface {
  return (typeface ??= new Typeface(reportFont()));
}

/** What the names that BIDS and dcm2niix give tell of which files belong together. */
import { basename } from 'node:path';
import { niftiStem } from '../../formats/file-names.ts';

/** What sets the echoes and parts of one acquisition apart. */
const PART_OF_NAME =
  /(^|_)(echo-?\d+|part-[a-z]+|e\d+|ph|real|imag(inary)?|mag(nitude)?\d*|phase\d*|phasediff|fieldmap(hz)?)(?=_|$)/gi;

export const stemOf = (name: string): string => niftiStem(basename(name));

/** A file's stem without what sets it apart from the other images of its acquisition. */
export function familyOf(name: string): string {
  const stem = stemOf(name);
  return stem.replace(PART_OF_NAME, '').replace(/^_/, '') || stem.replace(/_?(e|echo)?\d+$/i, '');
}

export function echoNamedIn(name: string): string | undefined {
  return /(?:^|_)(?:echo-?|e|mag(?:nitude)?|phase)(\d+)(?=_|$)/i.exec(stemOf(name))?.[1];
}

/** The receive channel of an uncombined image. */
export function channelNamedIn(name: string): string | undefined {
  return /_(c[A-Z]*\d+|(?:coil|chan(?:nel)?|ch)-?\w*?\d+)(?=_|$)/.exec(stemOf(name))?.[1];
}

/** As `gre_brain` and SPM's `sgre` do of `gre`. A further digit only counts on, and a shorter name matches by chance. */
export function extendsName(name: string, other: string): boolean {
  const [stem, base] = [stemOf(name), stemOf(other)];
  if (stem === base || base.length < 3) return false;
  return (
    (stem.startsWith(base) && !/\d/.test(stem[base.length])) ||
    (stem.endsWith(base) && /^[a-z]+_?$/i.test(stem.slice(0, -base.length)))
  );
}

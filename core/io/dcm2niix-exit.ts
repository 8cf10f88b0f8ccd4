/** What dcm2niix's exit code says of a series. Its ERRORS.md lists those up to 9, and its source the rest. */
const FAILURES: Readonly<Record<number, string | undefined>> = {
  2: 'found no image in it',
  4: 'found a corrupt file',
  5: 'could not read its temporary folder',
  6: 'could not write to its temporary folder',
  7: 'could not write to its temporary folder',
  8: 'converted only some of its images',
  10: 'found incomplete volumes',
};

/** @param exitCode undefined if the program crashed or was killed */
export function failureOf(exitCode: number | undefined, timedOutAfterS?: number): string | undefined {
  if (timedOutAfterS !== undefined) return `dcm2niix did not finish within ${timedOutAfterS} s`;
  if (exitCode === 0) return undefined;
  if (exitCode === undefined) return 'dcm2niix stopped unexpectedly';
  return `dcm2niix ${FAILURES[exitCode] ?? `failed with exit code ${exitCode}`}`;
}

import { gzipSync } from 'node:zlib';
import { InputError } from '../../errors.ts';
import { isNiftiName } from '../../formats/file-names.ts';
import { encodeNdImage, packedAs } from '../../formats/nifti-write.ts';
import { writeFiles } from '../../io/files.ts';
import { readNdImage } from '../../io/scans.ts';
import { cast } from '../../maths/arithmetic.ts';
import { applyMaths } from '../../maths/operations.ts';
import { SIMILARITIES, similarity } from '../../maths/similarity.ts';
import type { MathsRequest } from '../maths-arguments.ts';
import { printNotices } from '../notices.ts';
import { withProfiles } from '../profiling.ts';
import { withStatus } from '../progress.ts';
import { checkResult } from './images.ts';

function compute({
  input,
  output,
  operations,
  comparison,
  type,
  volumewise,
  isQuiet,
}: MathsRequest): Uint8Array | string {
  const isPickle = /\.(pklz?|pickle)$/i.test(output);
  if (comparison ? !isPickle && !/\.txt$/i.test(output) : !isNiftiName(output))
    throw new InputError(
      `${output} cannot hold ${comparison ? 'a number. End it in .txt' : 'an image. End it in .nii or .nii.gz'}.`,
    );
  const result = withStatus('Computing', () =>
    applyMaths(readNdImage(input), operations(readNdImage), volumewise),
  );
  if (!comparison) {
    const image = type ? cast(result, type, (told) => printNotices([told])) : result;
    printNotices(checkResult(image));
    return packedAs(output, encodeNdImage(image));
  }
  const value = similarity(result, applyMaths(readNdImage(comparison.path), []), comparison.measure);
  if (!isQuiet) console.log(`${SIMILARITIES[comparison.measure]}: ${value}`);
  if (!isPickle)
    return `${SIMILARITIES[comparison.measure]}: \n${Number.isInteger(value) ? value.toFixed(1) : value}`;
  // One float, in the first of Python's pickle protocols, which is text.
  const pickle = `F${value}\n.`;
  return /z$/i.test(output) ? gzipSync(pickle) : pickle;
}

export async function sctMaths(request: MathsRequest): Promise<void> {
  const { result, reports } = await withProfiles(request, () => compute(request));
  writeFiles('', new Map([[request.output, result], ...reports]));
  if (!request.isQuiet) console.log(`Wrote ${request.output}`);
}

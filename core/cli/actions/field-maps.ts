import { resolve } from 'node:path';
import { InputError } from '../../errors.ts';
import { computeFieldMaps, signalMasks } from '../../fieldmap/fieldmap.ts';
import { unwrapMaps } from '../../fieldmap/wrapped-map.ts';
import { niftiStem } from '../../formats/file-names.ts';
import { imageFiles } from '../../formats/image-files.ts';
import { encodeResultAs } from '../../formats/nifti-result.ts';
import type { Scan } from '../../formats/scan.ts';
import { plausibleEchoTimeS } from '../../formats/sidecar.ts';
import { resampleMask } from '../../image/resample.ts';
import { seriesExtent } from '../../image/statistics.ts';
import {
  type BinaryMask,
  finiteMask,
  mapVolume,
  maskWhere,
  type Volume,
  voxelsOf,
} from '../../image/volume.ts';
import { type FileContent, writeFiles } from '../../io/files.ts';
import { readMaskImage, readNifti, readScan, readSidecar } from '../../io/scans.ts';
import { counted, sum } from '../../lists.ts';
import { maskFromImage } from '../../mask/from-image.ts';
import { notice, noticeIf } from '../../notice.ts';
import { waterFatOptions } from '../../pipeline/field-map/fat.ts';
import { checkFinite, checkGrids, fieldSources } from '../../pipeline/field-map/phase-and-echo-times.ts';
import { hzPerUnit } from '../../pipeline/field-map/ready-map.ts';
import { checkSign } from '../../pipeline/field-map/sign-check.ts';
import { fatFractionFiles, qualityFiles, unwrapperNamed } from '../../pipeline/field-map/step.ts';
import { checkWrapChoices } from '../../pipeline/field-map/wrap-checks.ts';
import { isocentreOf, withAddedWraps } from '../../pipeline/field-map/wraps.ts';
import type { FieldMapFlags } from '../field-map-flags.ts';
import { deliverUnlessStopped, printNotices, type StrictFlag } from '../notices.ts';
import { niftiPath } from '../output.ts';
import { withProgress } from '../progress.ts';

interface SharedFlags extends Pick<FieldMapFlags, 'unwrapper'> {
  readonly output: string;
  readonly mask?: string;
  readonly threshold: number;
  readonly savemask?: string;
  readonly timeout: number;
}

export interface PrepareFlags extends StrictFlag, SharedFlags, FieldMapFlags {
  readonly mag?: readonly string[];
  readonly autoscalePhase: boolean;
  readonly gaussianFilter: boolean;
  readonly sigma: number;
  readonly savequality?: boolean;
}

export interface UnwrapFlags extends SharedFlags {
  readonly input: string;
  readonly mag: string;
  readonly unit?: string;
  readonly dte?: number;
  readonly range?: number;
}

const readLoosely = (path: string): Scan => ({
  name: path,
  image: readNifti(path),
  sidecar: readSidecar(path) ?? {},
});

/** The voxels to unwrap at each time point. */
function masksFor(magnitudes: readonly Volume[], { mask, threshold }: SharedFlags): BinaryMask[] {
  if (mask === undefined) {
    if (threshold <= 1) return signalMasks(magnitudes, threshold);
    printNotices([
      notice(
        'threshold-absolute',
        `A threshold above 1 is no fraction, so ${threshold} is taken as a value of the magnitude.`,
      ),
    ]);
    return magnitudes.map((magnitude) => maskWhere(magnitude, (value) => value > threshold));
  }
  const image = readMaskImage(mask);
  const perFrame =
    image.volumes.length === magnitudes.length
      ? image.volumes.map((volume) => ({ ...image, volumes: [volume] }))
      : [image];
  const masks = perFrame.map((one) =>
    maskWhere(resampleMask(maskFromImage(one, mask), magnitudes[0]), (weight) => weight > 0.001),
  );
  return magnitudes.map((_, frame) => masks[Math.min(frame, masks.length - 1)]);
}

/** Writes the maps, and the first one's mask if it is asked for. */
function save(
  path: string,
  maps: readonly Volume[],
  like: Scan,
  rest: { maskPath?: string; magnitude: Scan; more?: [string, FileContent][] },
): void {
  const { maskPath, magnitude, more = [] } = rest;
  const masks = maps.map((map) => finiteMask(map));
  if (!masks.some(({ data }) => data.includes(1)))
    throw new InputError(
      `No voxel of ${like.name} is in the mask. Lower the threshold, or use a mask that overlaps it.`,
    );
  if (maskPath !== undefined && resolve(niftiStem(maskPath)) === resolve(niftiStem(path)))
    throw new InputError(`The map and its mask would both be ${path}. Give --savemask another name.`);
  const files = [
    ...imageFiles(path, encodeResultAs(path, maps, 'measured field', like.image), like.sidecar),
    ...(maskPath === undefined
      ? []
      : imageFiles(
          maskPath,
          encodeResultAs(maskPath, masks[0], 'result', magnitude.image),
          magnitude.sidecar,
        )),
    ...more,
  ];
  writeFiles('', new Map(files));
  console.log(`Wrote ${path}`);
}

export async function prepareFieldmap(paths: readonly string[], flags: PrepareFlags): Promise<void> {
  const path = niftiPath(flags.output, 'fieldmap.nii.gz');
  const maskPath = flags.savemask && niftiPath(flags.savemask, 'mask_fieldmap.nii.gz');
  const [scans, magnitudes] = [
    paths.map(flags.echoTimes ? readLoosely : readScan),
    flags.mag?.map(readLoosely) ?? [],
  ];
  const kind = scans.every(({ image }) => image.imaginary) ? 'complex' : 'phase';
  const sources = fieldSources(
    { kind, scans, magnitudes },
    {
      echoTimesS: flags.echoTimes,
      phaseRange: flags.phaseRange ?? (flags.autoscalePhase ? undefined : 'radians'),
      invertSign: flags.invertSign,
    },
  );
  const map = { ...sources, name: paths[0] };
  const computed = await withProgress(
    ({ signal }) =>
      computeFieldMaps(sources.timePoints, {
        isocentreMm: isocentreOf(map),
        masks: masksFor(sources.magnitudes, flags),
        unwrapper: unwrapperNamed(flags.unwrapper, { signal, timeoutS: flags.timeout }),
        bySlice: flags['2d'],
        readout: flags.readout,
        waterFat: waterFatOptions({ ...sources, name: paths[0] }, flags.fat ?? 'ignore', true),
        sigmaVoxels: flags.gaussianFilter ? flags.sigma : 0,
      }),
    'Mapping the field',
  );
  const { frames, notices: ofWraps } = withAddedWraps(computed, map, flags.addWraps);
  const [{ fieldHz: measuredHz, unreliable: isUnreliable }] = frames;
  const fieldHz = mapVolume(measuredHz, (hz, voxel) => (isUnreliable.data[voxel] ? NaN : hz));
  const checked = { ...map, fieldHz, magnitude: sources.magnitudes[0], addedWraps: flags.addWraps };
  const keepsGeSign = sources.notices.some(({ code }) => code === 'ge-phase-as-exported');
  const notices = [
    ...noticeIf(
      kind === 'phase' && !flags.mag && !flags.mask,
      'no-magnitude',
      `${paths[0]} comes without a magnitude, so the noise in the air is mapped too. Give --mag or --mask.`,
    ),
    ...sources.notices,
    ...frames.flatMap(({ codedNotices }) => codedNotices),
    ...ofWraps,
    ...checkWrapChoices(checked, finiteMask(fieldHz)),
    ...(keepsGeSign ? [] : checkSign(checked, checked.magnitude)),
  ];
  deliverUnlessStopped(flags, notices, () => {
    save(
      path,
      frames.map(({ fieldHz }) => fieldHz),
      { ...scans[0], sidecar: sources.sidecar },
      {
        maskPath,
        magnitude: magnitudes.at(0) ?? scans[0],
        more: [
          ...(flags.savequality ? qualityFiles(niftiStem(path), frames) : []),
          ...fatFractionFiles(niftiStem(path), frames),
        ],
      },
    );
    const unreliable = sum(frames.map((frame) => voxelsOf(frame.unreliable).length));
    if (unreliable > 0)
      console.log(
        `It holds ${counted(unreliable, 'unreliable voxel')}${flags.savequality ? '' : '; --savequality shows which'}.`,
      );
  });
}

export async function unwrap(flags: UnwrapFlags): Promise<void> {
  const path = niftiPath(flags.output, 'unwrapped.nii.gz');
  const maskPath = flags.savemask && niftiPath(flags.savemask, 'mask_unwrap.nii.gz');
  const [scan, magnitude] = [flags.input, flags.mag].map(readLoosely);
  checkGrids({ scans: [scan], magnitudes: [magnitude] });
  const { volumes } = scan.image;
  const period =
    flags.range ??
    1 / (plausibleEchoTimeS(flags.dte ?? NaN, '--dte') * hzPerUnit(flags.unit ?? '', flags.input));
  const { min, max } = seriesExtent(volumes);
  const tooWide = `${flags.input} spans ${+(max - min).toPrecision(5)}, more than one wrap of ${+period.toPrecision(5)}.`;
  if (flags.range !== undefined && max - min > period * (1 + 1e-6))
    throw new InputError(`${tooWide} Give a range at least that wide.`);
  printNotices(
    checkFinite([scan]),
    noticeIf(max - min > 1.01 * period, 'wider-than-wrap', `${tooWide} Check --unit and --dte.`),
  );

  const magnitudes = volumes.map(
    (_, frame) => magnitude.image.volumes.at(frame) ?? magnitude.image.volumes[0],
  );
  const frames = masksFor(magnitudes, flags).map((mask, frame) => ({
    values: volumes[frame],
    magnitude: magnitudes[frame],
    mask,
  }));
  const maps = await withProgress(
    ({ signal }) =>
      unwrapMaps(frames, period, {
        isocentreMm: isocentreOf(scan),
        unwrapper: unwrapperNamed(flags.unwrapper, { signal, timeoutS: flags.timeout }),
      }),
    'Unwrapping',
  );
  save(path, maps, scan, { maskPath, magnitude });
}

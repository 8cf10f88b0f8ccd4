/** Checks that the images of a field map are what they were taken for. */
import { TURN } from '../../fieldmap/phase.ts';
import type { Scan } from '../../formats/scan.ts';
import { textOf } from '../../formats/sidecar.ts';
import { extent } from '../../image/statistics.ts';
import type { Volume } from '../../image/volume.ts';
import { type Notice, noticeIf } from '../../notice.ts';
import { SAME_ACQUISITION_S, spanS } from '../import/echoes.ts';
import { isEchoPlanar, isScannersMap } from '../import/image-role.ts';
import type { FieldMapSet } from '../import/study.ts';
import { correlation, evidenceOf } from '../import/voxel-evidence.ts';
import type { FieldImages, FieldSources } from './phase-and-echo-times.ts';

/** What the kind of scan means for its map. */
export function checkKindOfScan({ id, kind, phases }: FieldMapSet): Notice[] {
  const [first] = phases;
  const apartS = spanS(phases);
  return [
    ...noticeIf(
      kind === 'filtered',
      'phase-filtered',
      `The phase of series ${id} is flat but for its fine detail, as a high-pass filter for susceptibility imaging leaves it. The field that a shim corrects is then gone from it. Use a field-mapping scan, or export the unfiltered phase.`,
    ),
    ...noticeIf(
      isEchoPlanar(first) && first.role !== 'fieldMap',
      'map-from-epi',
      `Series ${id} is an EPI, so its map is distorted where the field is worst, and its long echo spacing can put the frequency off by a whole wrap. Prefer a field-mapping scan.`,
    ),
    ...noticeIf(
      apartS > SAME_ACQUISITION_S,
      'echoes-scanned-apart',
      `The echoes of series ${id} are separate scans, ${Math.round(apartS)} s apart. Any movement, drift or new receiver phase between them counts as field.`,
    ),
    ...noticeIf(
      first.madeBy === 'measured field',
      'own-map-used',
      `${first.name} is a map that ShimDesk wrote earlier, and is used since no scan here holds a field. Make sure that it is of the person in the magnet.`,
    ),
    ...noticeIf(
      first.madeBy === 'predicted field',
      'prediction-as-map',
      `${first.name} is the field that an earlier shim predicted, not a measured one. Import the scans instead.`,
    ),
  ];
}

/** @param isUnitGiven by the user */
function checkReadyMap(map: Scan, isUnitGiven: boolean): Notice[] {
  const { look, min, max } = evidenceOf(map.image);
  const { slope, intercept } = map.image.scale;
  const isScanners = isScannersMap(map, look);
  return [
    ...noticeIf(
      !isScanners && (look === 'phase' || (slope === 2 && intercept === -4096)),
      'map-looks-like-phase',
      `${map.name} is taken for a field map, but runs from ${+min.toPrecision(4)} to ${+max.toPrecision(4)} as a phase image does. If it is one, change its contents to a phase difference.`,
    ),
    ...noticeIf(
      !isUnitGiven && !isScanners && textOf(map, 'Units') === undefined,
      'map-unit-assumed',
      `${map.name} does not state its unit, so Hz is assumed. If it is in rad/s, as FSL's maps are, the shim is 6.28 times too strong. Give its unit.`,
    ),
  ];
}

/** Noise gives a quarter of a turn; ghosts and ringing bring that down, but not so far. */
const SMOOTH_STEP_RAD = 0.2;

/** The mean step between neighbours in the air. NaN if there is too little air, or it is blanked. */
function stepInAirRad(phaseRad: Volume, { data, shape }: Volume): number {
  const darkest = 0.02 * extent(data).max;
  const isAir = (voxel: number): boolean => data[voxel] > 0 && data[voxel] < darkest;
  let [total, count] = [0, 0];
  for (let voxel = 1; voxel < data.length; voxel++) {
    if (voxel % shape[0] === 0 || !isAir(voxel) || !isAir(voxel - 1)) continue;
    const step = Math.abs(phaseRad.data[voxel] - phaseRad.data[voxel - 1]) % TURN;
    if (!(step > 0)) continue;
    total += Math.min(step, TURN - step);
    count++;
  }
  return count > 0.1 * data.length ? total / count : NaN;
}

export function checkVoxels(
  { kind, scans, magnitudes }: FieldImages,
  { timePoints: [source] }: FieldSources,
  isUnitGiven: boolean,
): Notice[] {
  const [[first], magnitude] = [scans, magnitudes.at(0)];
  const notices = kind === 'ready' ? checkReadyMap(first, isUnitGiven) : [];
  if (!magnitude || kind === 'complex') return notices;
  const { look, max } = evidenceOf(magnitude.image);
  const [size] = magnitude.image.volumes;
  const { phaseRad } = source.kind === 'multiEcho' ? source.echoes[0] : source;
  const floor = 0.1 * max;
  const isBright = (voxel: number): boolean => size.data[voxel] > floor;
  const isAlike = (scan: Scan): boolean =>
    correlation(scan.image.volumes[0], size) > 0.95 &&
    correlation(scan.image.volumes[0], size, isBright) > 0.9;
  const twin = scans.find(isAlike);
  return [
    ...notices,
    ...noticeIf(
      twin !== undefined,
      'field-is-magnitude',
      `${twin?.name} is taken for ${kind === 'ready' ? 'a field map' : 'phase'}, but shows the same picture as the magnitude. Change its contents, or export the phase.`,
    ),
    ...noticeIf(
      look !== 'plain',
      'magnitude-doubtful',
      `${magnitude.name} is taken for the magnitude, but looks like ${look === 'mask' ? 'a mask' : 'a phase or a map'}. The field is measured only where it is bright.`,
    ),
    ...noticeIf(
      kind === 'phase' && stepInAirRad(phaseRad, size) < SMOOTH_STEP_RAD,
      'phase-smooth-in-air',
      `The phase of ${first.name} is smooth in the air, where measured phase is noise. It may have been processed, or be on another scale than the one that is taken.`,
    ),
  ];
}

/** One ellipsoid in one field, as receive coils of any shading and noise see it. */
import { mapVolume, positionMm, sampleOn, voxelsOf } from '../../core/image/volume.ts';
import { memoryStore } from '../../core/io/content-store.ts';
import { makeFieldMap } from '../../core/pipeline/field-map/step.ts';
import { importStudy } from '../../core/pipeline/import/step.ts';
import { makeMask } from '../../core/pipeline/mask/step.ts';
import { parseSettings } from '../../core/pipeline/settings/schema.ts';
import { seededRandom } from '../../core/random.ts';
import { scratch } from './folders.ts';
import { niftiFiles, plantedHz } from './nifti-scans.ts';
import { obliqueGrid } from './phantoms.ts';

export const GRID = obliqueGrid([40, 40, 14], [5, 5, 7]);
export const inEllipsoid = ([x, y, z]) => Math.hypot(x / 75, y / 85, z / 45) < 1;
export const OBJECT = voxelsOf(sampleOn(GRID, (mm) => Number(inEllipsoid(mm))));
export const TIMES_S = [0.004, 0.0065];

const everywhere =
  (value): ((mm) => number) =>
  () =>
    value;

/** The magnitude and the phase of each echo, with a noise of 1 before the scanner's `gainAt`. */
export function received({
  snrAt = everywhere(40),
  outsideAt = everywhere(0),
  gainAt = everywhere(1),
  receiverRadAt = everywhere(0.7),
  fieldHzAt = plantedHz,
  timesS = TIMES_S,
  seed = 1,
} = {}) {
  const random = seededRandom(seed * 1e6);
  return timesS.map((timeS) => {
    const [real, imaginary] = [Math.cos, Math.sin].map((wave) =>
      sampleOn(GRID, (mm) => {
        const size = inEllipsoid(mm) ? snrAt(mm) : outsideAt(mm);
        return (
          gainAt(mm) *
          (size * wave(receiverRadAt(mm) + 2 * Math.PI * fieldHzAt(mm) * timeS) + random.normal())
        );
      }),
    );
    return {
      timeS,
      magnitude: mapVolume(real, (x, voxel) => Math.hypot(x, imaginary.data[voxel])),
      phase: mapVolume(real, (x, voxel) => Math.atan2(imaginary.data[voxel], x)),
    };
  });
}

/** As dcm2niix names them. An echo's images may be lists of volumes. */
export const filesOf = (echoes, stem = 'gre', sidecar = {}) =>
  echoes.flatMap(({ timeS, magnitude, phase }, n) => {
    const described = (SeriesNumber, part) => ({
      SeriesNumber,
      EchoNumber: n + 1,
      EchoTime: timeS,
      ImageType: ['ORIGINAL', 'PRIMARY', part],
      ...sidecar,
    });
    return [
      ...niftiFiles(`${stem}_e${n + 1}`, magnitude, described(5, 'M')),
      ...niftiFiles(`${stem}_e${n + 1}_ph`, phase, described(6, 'P')),
    ];
  });

/** The field map of some files, with its notices' codes and a way to its default mask. */
export async function mapped(files, fieldMap = {}) {
  const [store, settings] = [memoryStore(), parseSettings({ fieldMap })];
  const study = await importStudy(scratch(files), store);
  const map = await makeFieldMap(study, settings.fieldMap, store);
  return {
    ...map,
    codes: map.notices.map(({ code }) => code),
    maskVoxels: () =>
      voxelsOf(makeMask({ study, map: { ...map, field: map.fieldHz } }, settings.mask, store).weights).length,
  };
}

/** Over the whole ellipsoid; NaN if any of it is not measured. */
export function errorHz({ measuredHz }) {
  const squares = [...OBJECT].map(
    (voxel) => (measuredHz.data[voxel] - plantedHz(positionMm(measuredHz, voxel))) ** 2,
  );
  return Math.sqrt(squares.reduce((a, b) => a + b) / squares.length);
}

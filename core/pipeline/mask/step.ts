import type { OrientedBox } from '../../image/oriented-box.ts';
import { upright } from '../../image/regrid.ts';
import { resample } from '../../image/resample.ts';
import { meanVolume } from '../../image/statistics.ts';
import { finiteMask, type Volume, voxelCount, type VoxelData, voxelVolumeMl } from '../../image/volume.ts';
import { type ContentStore, sha256 } from '../../io/content-store.ts';
import { type Notice, type WithNotices, withNotices } from '../../notice.ts';
import { Recent } from '../../recent.ts';
import { checkSameOrigin } from '../import/origin.ts';
import { companionImage, findSeries, loadScan, originOfSeries, type Study } from '../import/study.ts';
import type { MaskOperation } from '../settings/mask.ts';
import type { Settings } from '../settings/schema.ts';
import { type BodyFacts, checkFat, REGION_NEEDED, startingRegion, WHOLE_BODY } from './body.ts';
import { EditedMask } from './edits.ts';
import { type Canvas, drawShape } from './shapes.ts';

export interface Region {
  /** From 0 to 1. It may be empty: the shim refuses that, so that it can be painted first. */
  readonly weights: Volume;
  readonly volumeMl: number;
  /** The part of that volume in which the field is known. */
  readonly measuredMl: number;
}

export interface Mask extends Region, Pick<MaskWeights, 'box'>, WithNotices {
  /** What it was drawn on, on the same grid. */
  readonly image: Volume;
  readonly respiratory?: Region;
  /** The operations that stand in for a brain that was not found, until the operator chooses a region. */
  readonly startingRegion?: readonly MaskOperation[];
}

/** The map that a mask is for. */
export interface MaskSubject extends BodyFacts {
  /** Of its series. */
  readonly id: string;
  readonly magnitude: Volume;
  /** The object, where a plain threshold of the magnitude would miss it. */
  readonly tissue?: Volume;
  /** NaN where it is not known. */
  readonly field: Volume;
}

/** All that a shim needs of a mask. */
export interface MaskWeights {
  readonly weights: Volume;
  /** Its exact shape, if that is a box. */
  readonly box?: OrientedBox;
  readonly respiratory?: { readonly weights: Volume };
}

interface Inputs<Known extends keyof MaskSubject = keyof MaskSubject> {
  readonly study: Study;
  readonly map: Pick<MaskSubject, Known> & BodyFacts;
}

/** A mask has at most about this many voxels, which keeps editing quick. No field map is finer. */
const MOST_VOXELS = 2e6;

// A stroke of the brush adds one operation to those before it, on the same image.
const canvases = new Recent<Canvas>(1);
const editedMasks = new Recent<EditedMask>(4);

function canvasOf(
  { study, map }: Inputs<'id' | 'magnitude' | 'tissue'>,
  series: string | undefined,
  store: ContentStore,
): Canvas {
  if (series === undefined) {
    const { magnitude, tissue } = map;
    const hashOf = ({ data }: Volume): string =>
      sha256(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    const key = [hashOf(magnitude), tissue && hashOf(tissue), magnitude.shape, magnitude.affine].join();
    return { name: 'the field map', key, image: magnitude, original: magnitude, tissue };
  }
  const stored = companionImage(study, map.id, series);
  const key = stored.hash + stored.name;
  return canvases.get(key, () => {
    const original = meanVolume(loadScan(stored, store).image.volumes);
    let image = original;
    for (let voxelMm = 1; voxelCount(image) > MOST_VOXELS; voxelMm += 0.5)
      image = upright(original, [voxelMm, voxelMm, voxelMm]);
    return { name: stored.name, key, image, original };
  });
}

function drawn(
  purpose: 'static' | 'respiratory',
  operations: readonly MaskOperation[],
  canvas: Canvas,
  store: ContentStore,
): ReturnType<EditedMask['after']> {
  return editedMasks.get(canvas.key + purpose, () => new EditedMask(canvas)).after(operations, store);
}

const BRAIN = { kind: 'brain', fraction: 0.5, gradient: 0 } as const;

/** Undefined unless the mask starts from the brain. */
function isBrainFound(
  [first]: readonly (MaskOperation | undefined)[],
  canvas: Canvas,
  store: ContentStore,
): boolean | undefined {
  return first?.mode === 'add' && first.shape.kind === 'brain'
    ? !drawShape(first.shape, canvas, store).isFallback
    : undefined;
}

/** On the field map's grid. Undefined if none is found. */
export function brainOf(
  inputs: Inputs<'id' | 'magnitude'>,
  store: ContentStore,
): Volume<VoxelData> | undefined {
  const { weights, isFallback } = drawShape(BRAIN, canvasOf(inputs, undefined, store), store);
  return isFallback ? undefined : weights;
}

/** The box that a mask is, if it is no more than a box with a soft rim. */
function boxOf([first, ...rest]: readonly (MaskOperation | undefined)[]): OrientedBox | undefined {
  const isBox = first?.mode === 'add' && rest.every((operation) => operation?.mode === 'soften');
  return isBox && (first.shape.kind === 'voxel' || first.shape.kind === 'box') ? first.shape : undefined;
}

/** The operations, with a box in place of the brain that a body lacks if the settings ask for that. */
function operationsFor(
  { subject }: BodyFacts,
  { operations, asksForRegion }: Settings['mask'],
  canvas: Canvas,
  store: ContentStore,
): { operations: readonly MaskOperation[]; start?: MaskOperation[]; told?: Notice } {
  const start = subject && startingRegion(subject, canvas.tissue !== undefined);
  if (!start || isBrainFound(operations, canvas, store) !== false) return { operations };
  return asksForRegion
    ? { operations: [...start, ...operations.slice(1)], start, told: REGION_NEEDED }
    : { operations, told: WHOLE_BODY };
}

/** A voxel is refused here, and not as it is read, since another field map can be chosen afterwards. */
function checkVoxelsAreOfMap(
  { study, map }: Inputs<'id'>,
  { operations, respiratory = [] }: Settings['mask'],
): void {
  for (const operation of [...operations, ...respiratory]) {
    if ('shape' in operation && operation.shape.kind === 'voxel' && operation.shape.origin)
      checkSameOrigin(
        'The spectroscopy voxel',
        operation.shape.origin,
        originOfSeries(findSeries(study, map.id)),
        "Use this person's own spectroscopy file, or give the voxel's centre and size.",
      );
  }
}

/** The weights alone. */
export function maskWeights(
  inputs: Inputs<'id' | 'magnitude' | 'tissue'>,
  settings: Settings['mask'],
  store: ContentStore,
): MaskWeights {
  const canvas = canvasOf(inputs, settings.image, store);
  return {
    weights: drawn('static', operationsFor(inputs.map, settings, canvas, store).operations, canvas, store)
      .weights,
    box: boxOf(settings.operations),
    respiratory: settings.respiratory && drawn('respiratory', settings.respiratory, canvas, store),
  };
}

/** Step 3: the region to shim. */
export function makeMask(inputs: Inputs, settings: Settings['mask'], store: ContentStore): Mask {
  const canvas = canvasOf(inputs, settings.image, store);
  checkVoxelsAreOfMap(inputs, settings);
  const notices: Notice[] = [];
  const isKnown = resample(finiteMask(inputs.map.field), canvas.image, 'nearest').data;
  const regionOf = ({ weights, notices: ofShapes }: ReturnType<typeof drawn>): Region => {
    const { data } = weights;
    notices.push(...ofShapes);
    let [all, measured] = [0, 0];
    for (let voxel = 0; voxel < data.length; voxel++) {
      all += data[voxel];
      measured += data[voxel] * isKnown[voxel];
    }
    const voxelMl = voxelVolumeMl(canvas.image);
    return {
      weights,
      volumeMl: all * voxelMl,
      measuredMl: measured * voxelMl,
    };
  };
  const { operations, start, told } = operationsFor(inputs.map, settings, canvas, store);
  const region = regionOf(drawn('static', operations, canvas, store));
  const fat = checkFat(inputs.map, region.weights, {
    isBrainMask: isBrainFound(operations, canvas, store) === true,
    hasBrain: () => !drawShape(BRAIN, canvas, store).isFallback,
  });
  return {
    ...region,
    respiratory: settings.respiratory && regionOf(drawn('respiratory', settings.respiratory, canvas, store)),
    image: canvas.image,
    startingRegion: start,
    box: boxOf(settings.operations),
    ...withNotices(
      told ? [told] : [],
      notices.filter(({ code }) => !told || code !== 'no-brain-found'),
      fat,
    ),
  };
}

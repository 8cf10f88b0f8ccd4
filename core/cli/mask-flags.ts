import { type Command, InvalidArgumentError } from 'commander';
import { parseConsoleVoxel } from '../formats/console-voxel.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import { turnedAxes } from '../image/oriented-box.ts';
import { CONTRASTS, CORD_SHAPES, SOFT_PROFILES } from '../mask/words.ts';
import type { MaskShapeInput } from '../pipeline/settings/mask.ts';
import { asArgument, choice, numberFrom, numberList, pointList, positiveNumber } from './flags.ts';

/** The flags of `shimdesk run` for its mask. */
export interface MaskFlags {
  /** A shape, or the path of a file. */
  readonly mask?: MaskShapeInput | string;
  readonly maskImage?: string;
  readonly maskGrow?: number;
  readonly maskSoften?: number;
  readonly softProfile: (typeof SOFT_PROFILES)[number];
  readonly contrast: (typeof CONTRASTS)[number];
  readonly cordShape: (typeof CORD_SHAPES)[number];
  readonly points?: Vec3[];
  readonly fileCenterline?: string;
}

const FORMS =
  'brain[:f[,g]], cord[:mm], threshold[:fraction], box:x,y,z,dx,dy,dz[,three angles], voxel:<as on the console>, sphere:x,y,z,r';

function shapeOrPath(text: string): MaskFlags['mask'] {
  if (/^voxel:/i.test(text))
    return { kind: 'voxel', ...asArgument(parseConsoleVoxel)(text.slice('voxel:'.length)) };
  const [, word, list] = /^(brain|cord|threshold|box|sphere)(?::(.*))?$/i.exec(text) ?? [];
  if (!word) return text;
  const [kind, numbers] = [word.toLowerCase(), list === undefined ? [] : numberList(list)];
  const centreMm = vec3((axis) => numbers[axis]);
  if (kind === 'brain' && numbers.length <= 2)
    return { kind, fraction: numbers.at(0), gradient: numbers.at(1) };
  if (kind === 'cord' && numbers.length <= 1) return { kind, diameterMm: numbers.at(0) };
  if (kind === 'threshold' && numbers.length <= 1) return { kind, fraction: numbers.at(0) };
  if (kind === 'box' && [6, 9].includes(numbers.length))
    return {
      kind,
      centreMm,
      sizeMm: vec3((axis) => numbers[3 + axis]),
      axes: numbers.length > 6 ? turnedAxes(vec3((axis) => numbers[6 + axis])) : undefined,
    };
  if (kind === 'sphere' && numbers.length === 4) return { kind, centreMm, radiusMm: numbers[3] };
  throw new InvalidArgumentError(`The forms are ${FORMS}.`);
}

export function addMaskFlags(command: Command): Command {
  return command
    .optionsGroup('Mask:')
    .option(
      '--mask <region>',
      `${FORMS} (RAS mm), a NIfTI mask or a spectroscopy file (default: the brain, or else a threshold)`,
      shapeOrPath,
    )
    .option('--mask-image <series>', "the image to find it in (default: the field map's magnitude)")
    .option('--mask-grow <mm>', 'grow it; a negative distance shrinks it', numberFrom(-500, 500))
    .option('--mask-soften <mm>', 'then give it a rim of lower weight', positiveNumber)
    .addOption(choice('--soft-profile <name>', 'of that rim', SOFT_PROFILES).default('linear'))
    .addOption(
      choice(
        '--contrast <kind>',
        'accepted for older command lines; the cord is found in any contrast',
        CONTRASTS,
      ).default('auto'),
    )
    .addOption(choice('--cord-shape <shape>', 'about the centreline', CORD_SHAPES).default('cylinder'))
    .option('--points <list>', 'on the cord, as "x,y,z x,y,z" in RAS mm, in place of detecting it', pointList)
    .option('--file-centerline <nifti>', 'the same from a centreline or a segmentation');
}

import { Command, InvalidArgumentError, Option } from 'commander';
import { parseNumber } from '../formats/text.ts';
import type { CordMaskOptions } from '../mask/cord/centreline.ts';
import { CONTRASTS, CORD_SHAPES, KERNEL_SHAPES, SOFT_PROFILES } from '../mask/words.ts';
import type { MASKS } from './actions/masks.ts';
import {
  anyNumber,
  checkCounts,
  choice,
  moreNumbers,
  numberFrom,
  pointList,
  positiveNumber,
  switchFlag,
  verbosity,
} from './flags.ts';

const unitFlag = (): Option =>
  choice(
    '--unit <unit>',
    'with mm, the centre is in RAS and the edges follow the patient',
    ['voxels', 'mm'],
    { px: 'voxels' },
  ).default('voxels');

function diameter(text: string): Pick<CordMaskOptions, 'diameter' | 'unit'> {
  const value = parseNumber(text.replace(/mm$/i, ''));
  if (value !== undefined && value > 0) return { diameter: value, unit: /mm$/i.test(text) ? 'mm' : 'voxels' };
  throw new InvalidArgumentError('Give voxels, such as 20, or millimetres, such as 35mm.');
}

/** @param counts how many numbers some flags take */
function subcommand(
  name: keyof typeof MASKS,
  description: string,
  counts: Readonly<Record<string, number>> = {},
  output = 'mask.nii.gz',
): Command {
  const command = new Command(name)
    .description(description)
    .requiredOption('-i, --input <nifti>', 'the image')
    .option('-o, --output <nifti>', 'where to write', output);
  return command.action(async () => {
    const flags = { ...command.opts<{ input: string; output: string }>(), files: command.args };
    checkCounts(command, counts);
    await (await import('./actions/masks.ts')).makeMaskFile(name, flags, output);
  });
}

export function maskCommand(): Command {
  const boxes = (
    [
      ['box', 3],
      ['rect', 2],
    ] as const
  ).map(([name, count]) =>
    subcommand(name, count === 3 ? 'a box' : 'a rectangle in every slice', { size: count, center: count })
      .requiredOption('--size <length...>', `${count} lengths`, moreNumbers)
      .option('--center <index...>', `${count} indices (default: the middle)`, moreNumbers)
      .addOption(unitFlag()),
  );
  const usual = [
    ...boxes,
    subcommand('sphere', 'a sphere', { center: 3 })
      .requiredOption(
        '-r, --radius <length>',
        'in voxels, which makes an ellipsoid of any but cubes, or in mm',
        numberFrom(0),
      )
      .option('--center <index...>', '3 indices (default: the middle)', moreNumbers)
      .addOption(unitFlag()),
    subcommand('threshold', 'the voxels above a value')
      .option('--thr <value>', 'of the image, or of its modulus', anyNumber, 30)
      .option('--scaled-thr', "take it as a fraction of the image's range"),
    subcommand('bet', 'the brain')
      .option('-f, --f_param <0-1>', 'smaller gives a larger brain', numberFrom(0, 1), 0.5)
      .option(
        '-g, --g_param <-1-1>',
        'positive gives a larger brain at the bottom and a smaller at the top',
        numberFrom(-1, 1),
        0,
      ),
    subcommand('modify-binary-mask', 'dilate or erode a mask')
      .addOption(choice('--shape <kernel>', 'sphere is a diamond', KERNEL_SHAPES).default('sphere'))
      .option('--size <voxels>', 'odd', numberFrom(0), 3)
      .addOption(choice('--operation <name>', 'which', ['dilate', 'erode']).default('dilate')),
    subcommand('softmask', 'give a mask a rim of lower weight', {}, 'softmask.nii.gz')
      .addOption(
        choice('-t, --type <profile>', 'sum adds --input-softmask', [...SOFT_PROFILES, 'sum']).default(
          '2levels',
        ),
      )
      .option('-w, --blur-width <width>', "the rim's", positiveNumber, 6)
      .addOption(choice('-u, --width-unit <unit>', 'of the width', ['mm', 'px']).default('mm'))
      .option('-b, --blur-value <weight>', 'of the rim, for 2levels', numberFrom(0, 1), 0.5)
      .option('-s, --input-softmask <nifti>', 'for sum'),
    subcommand('resample', 'move a mask to the grid of another image').requiredOption(
      '--target <nifti>',
      'gives the grid',
    ),
    subcommand('mrs', 'a spectroscopy voxel', { center: 3, size: 3 }, 'mask_mrs.nii.gz')
      .argument('[raw...]', 'a Siemens .rda, spectroscopy DICOM, a Philips .SPAR, or NIfTI-MRS')
      .option('-r, --raw <file>', 'the same')
      .option('-c, --center <mm...>', 'in RAS, without a raw file', moreNumbers)
      .option('-s, --size <mm...>', 'right-left, front-back and head-foot', moreNumbers)
      .option('--whole-voxels', "Shimming Toolbox's larger box for a centre and size"),
  ];
  const cord = subcommand('sct', 'the spinal cord')
    .addOption(
      new Option('--size <diameter>', 'in voxels, or as 35mm')
        .argParser(diameter)
        .default(diameter('20'), '20'),
    )
    .addOption(choice('--shape <shape>', 'about the centreline', CORD_SHAPES).default('cylinder'))
    .addOption(choice('--contrast <kind>', "the image's", CONTRASTS).default('t2s'))
    .addOption(
      choice('--centerline <method>', 'svm and cnn use Spinal Cord Toolbox if it is installed', [
        'svm',
        'cnn',
        'builtin',
        'viewer',
        'file',
      ]).default('svm'),
    )
    .option('--file-centerline <nifti>', 'a centreline, a segmentation or a few labels')
    .option('--points <list>', 'on the cord, as "x,y,z x,y,z" in RAS mm, in place of a viewer', pointList)
    .addOption(choice('--brain <0|1>', 'for Spinal Cord Toolbox', ['0', '1']))
    .addOption(choice('--kernel <2d|3d>', 'for Spinal Cord Toolbox', ['2d', '3d']).default('2d'))
    .addOption(switchFlag('--remove-tmp', 'for Spinal Cord Toolbox', true))
    .addOption(choice('--verbose <0-2>', 'for Spinal Cord Toolbox', ['0', '1', '2']).default('1'));
  return usual
    .reduce(
      (parent, command) => parent.addCommand(command.addOption(verbosity())),
      new Command('st_mask').description('make masks'),
    )
    .addCommand(cord);
}

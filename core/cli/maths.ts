import { Command, InvalidArgumentError, Option } from 'commander';
import type { MathsFlags } from './actions/images.ts';
import { choice, positiveNumber, verbosity } from './flags.ts';
import { parseMathsArguments } from './maths-arguments.ts';

const actions = (): Promise<typeof import('./actions/images.ts')> => import('./actions/images.ts');

const SCT_MATHS_HELP = `
Operations, which run in the order given and may repeat:
  -add, -sub, -mul, -div <number|image>...  -add and -mul alone work along time
  -mean, -rms, -std <x|y|z|t>               along an array axis
  -slicewise-mean <0|1|2>                   fill each slice with the mean of its non-zero voxels
  -bin <value>, -percent <0-100>            1 above a value, or above a percentile
  -thr <value>, -uthr <value>               0 below, or above, a value
  -otsu <bins>, -otsu-median <radius,passes>, -adap <block,offset>
  -dilate <size>, -erode <size>             with -shape <ball|cube|disk|square>; the last two need -dim <0|1|2>
  -smooth <mm[,mm,mm]>, -laplacian <mm[,mm,mm]>
  -denoise <1|p=1,b=5>                      non-local means
  -symmetrize <0|1|2>
  -mi, -minorm, -corr <image>               last only; the output is a .txt file

For the whole run:
  -type <uint8|int16|float32|...>, -volumewise <0|1>, -v <0|1|2>
  -profile-time [file], -trace-memory [folder]`;

export function sctMathsCommand(): Command {
  const command = new Command('sct_maths')
    .description('image maths, with the flags of Spinal Cord Toolbox')
    .usage('-i <nifti> -o <file> <operations...>')
    .addHelpText('after', SCT_MATHS_HELP)
    .allowUnknownOption()
    .argument('[arguments...]');
  return command.action(async (args: string[]) => {
    if (args.includes('-h') || args.includes('--help')) command.help();
    try {
      await (await import('./actions/sct-maths.ts')).sctMaths(parseMathsArguments(args));
    } catch (error) {
      throw error instanceof InvalidArgumentError ? command.error(`error: ${error.message}`) : error;
    }
  });
}

const axisFlag = (first: number, last: number, byDefault: number): Option =>
  choice(
    '--axis <n>',
    'counted from 0',
    Array.from({ length: last - first + 1 }, (_, n) => String(first + n)),
  ).default(String(byDefault));

export function imageCommand(): Command {
  return new Command('st_image')
    .description('combine images')
    .addCommand(
      new Command('concat')
        .description('join images along an axis')
        .argument('<nifti...>')
        .addOption(axisFlag(0, 4, 3))
        .option('--pixdim <step>', 'the spacing along that axis', positiveNumber)
        .option('-o, --output <nifti>', 'where to write', 'concat.nii.gz')
        .action(async (paths: string[], flags: { axis: string; pixdim?: number; output: string }) =>
          (await actions()).concat(paths, flags),
        ),
    )
    .addCommand(
      new Command('logical-and')
        .description("1 where no image is 0, on the last one's grid")
        .argument('<nifti...>')
        .option('-o, --output <nifti>', 'where to write', 'logical_and.nii.gz')
        .action(async (paths: string[], flags: { output: string }) =>
          (await actions()).logicalAnd(paths, flags.output),
        ),
    );
}

export interface ComplexFlags {
  readonly real?: string;
  readonly imaginary?: string;
  readonly complex?: string;
  readonly output: string;
}

export function mathsCommand(): Command {
  const onInput = (name: string, description: string): Command =>
    new Command(name)
      .description(description)
      .requiredOption('-i, --input <nifti>')
      .option('-o, --output <nifti>', `where to write (default: <input>_${name})`);
  const reductions = (['mean', 'std'] as const).map((name) =>
    onInput(
      name,
      `the ${name === 'std' ? 'population standard deviation' : name} along an axis; -1 is the last`,
    )
      .addOption(axisFlag(-1, 6, -1))
      .action(async (flags: MathsFlags) => (await actions()).reduce(name, flags)),
  );
  const division = onInput('div', 'divide by an image; a 3D one serves every volume')
    .requiredOption('-d, --denominator <nifti>')
    .action(async (flags: MathsFlags) => (await actions()).div(flags));
  const parts = (['phase', 'mag'] as const).map((name) => {
    const command = new Command(name)
      .description(`the ${name === 'mag' ? 'magnitude' : 'phase, in radians,'} of a complex image`)
      .option('--real <nifti>')
      .option('--imaginary <nifti>')
      .addOption(new Option('--complex <nifti>').conflicts(['real', 'imaginary']))
      .option('-o, --output <nifti>', 'where to write', `${name}.nii.gz`);
    return command.action(async (flags: ComplexFlags) => {
      const paths = [flags.complex ?? [], flags.real ?? [], flags.imaginary ?? []].flat();
      if (!flags.complex && paths.length < 2)
        command.error('error: give --complex, or both --real and --imaginary.');
      (await actions()).complexPart(name, paths, flags.output);
    });
  });
  return [...reductions, division, ...parts].reduce(
    (parent, command) => parent.addCommand(command.addOption(verbosity())),
    new Command('st_maths').description('simple image maths'),
  );
}

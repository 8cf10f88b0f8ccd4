import { availableParallelism, cpus, release, totalmem, type } from 'node:os';
import manifest from '../../../package.json' with { type: 'json' };
import { VERSION } from '../../about.ts';
import { InputError } from '../../errors.ts';
import { checkDependencies, type Dependency } from '../../io/dependencies.ts';
import { counted, inWords } from '../../lists.ts';

export interface SystemFlags {
  readonly dcm2niix?: string;
}

const MARKS = { working: 'OK', absent: 'ABSENT', broken: 'FAIL' } as const;

/** Only what changes ShimDesk's behaviour: the rest of an environment may hold secrets. */
const VARIABLES = ['SHIMDESK_DATA', 'SHIMDESK_DCM2NIIX', 'FSLDIR'];

function section(title: string, rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return [title, ...rows.map(([name, value]) => `  ${name.padEnd(width)}  ${value}`)].join('\n');
}

function programs(dependencies: readonly Dependency[]): string {
  return section(
    'Programs',
    dependencies.map(({ name, state, detail }) => [name, `${MARKS[state].padEnd(6)}  ${detail}`]),
  );
}

export async function printDependencies({ dcm2niix }: SystemFlags): Promise<void> {
  const dependencies = await checkDependencies({ dcm2niixPath: dcm2niix });
  console.log(`ShimDesk ${VERSION}\n\n${programs(dependencies)}`);
  console.log('\nBrain masks and spectroscopy voxels are built in, so bet2 and spec2nii are not needed.');
  const broken = dependencies.filter(({ state }) => state === 'broken').map(({ name }) => name);
  if (broken.length > 0)
    throw new InputError(
      `${inWords(broken)} does not work. ${dcm2niix ? 'Name another, or leave out --dcm2niix and SHIMDESK_DCM2NIIX' : 'Install ShimDesk again'}.`,
    );
}

export async function printEnvironment({ dcm2niix }: SystemFlags): Promise<void> {
  const sections = [
    `ShimDesk ${VERSION}`,
    section('System', [
      ['OS', `${type()} ${release()} ${process.arch}`],
      ['Processor', `${cpus().at(0)?.model.trim() || 'unknown'}, ${counted(availableParallelism(), 'core')}`],
      ['Memory', `${(totalmem() / 2 ** 30).toFixed(1)} GiB`],
      ['Locale', Intl.DateTimeFormat().resolvedOptions().locale],
      ['V8', process.versions.v8],
    ]),
    programs(await checkDependencies({ dcm2niixPath: dcm2niix })),
    section('Packages', Object.entries(manifest.dependencies)),
    section(
      'Environment',
      VARIABLES.map((name) => [name, process.env[name] ?? 'not set']),
    ),
  ];
  console.log(sections.join('\n\n'));
}

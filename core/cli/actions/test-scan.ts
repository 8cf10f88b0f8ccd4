import { blankProfile, findProfile } from '../../coils/profile.ts';
import { memoryStore } from '../../io/content-store.ts';
import { writeFiles } from '../../io/files.ts';
import { formatScannerProfile, readScannerProfile } from '../../pipeline/hardware/profile-files.ts';
import {
  evaluateTestScan,
  proposeTestStep,
  testMapOf,
  type TestStep,
} from '../../pipeline/hardware/test-scan.ts';
import { importStudy } from '../../pipeline/import/step.ts';
import type { Study } from '../../pipeline/import/study.ts';
import { fixed } from '../../report/coefficient-files.ts';
import { printNotices } from '../notices.ts';
import { table } from '../print.ts';
import { withProgress } from '../progress.ts';

export interface TestScanFlags {
  readonly scanner?: string;
  readonly output: string;
}

function printStep(title: string, step: readonly TestStep[], sign: number): void {
  const rows = step.map(({ name, unit, change, inUse }) => [
    name,
    String(sign * change),
    inUse === undefined ? 'unknown' : String(+(inUse + Math.max(0, sign) * change).toFixed(4)),
    unit,
  ]);
  console.log(`${title}\n${table([['channel', 'add', 'or set', 'unit'], ...rows])}`);
}

export async function testScan(
  first: string,
  second: string | undefined,
  flags: TestScanFlags,
): Promise<void> {
  const store = memoryStore();
  const studyIn = (source: string): Promise<Study> =>
    withProgress((task) => importStudy(source, store, { ...task, only: [] }));
  const study = await studyIn(first);
  const scan = study.fieldMaps.at(0)?.phases.at(0) ?? { name: first, sidecar: {} };
  const start =
    flags.scanner === undefined
      ? (findProfile(scan) ?? blankProfile(scan))
      : readScannerProfile(flags.scanner);
  const before = await testMapOf(study, start, store);
  const step = proposeTestStep(before, start);
  if (second === undefined)
    return printStep('Apply this step, map the phantom again, and give both folders:', step, 1);

  const { findings, profile, notices } = evaluateTestScan(
    before,
    await testMapOf(await studyIn(second), start, store),
    start,
    step,
  );
  writeFiles('', new Map([[flags.output, formatScannerProfile(profile)]]));
  console.log(
    table([
      ['channel', 'gain', 'error'],
      ...findings.map(({ name, gain, error, isFound }) => [
        name,
        isFound ? fixed(gain, 3) : 'not found',
        fixed(error, 3),
      ]),
    ]),
  );
  if (profile.microteslaPerCount) console.log(`One count is ${profile.microteslaPerCount} µT/m.`);
  printStep('\nThese undo the step:', step, -1);
  console.log(`\nWrote ${flags.output}`);
  printNotices(notices);
}

/** A second field map of the demo's head, so that verifying can be practised. */
import { recordedInUse } from '../../coils/in-use.ts';
import { findProfile, scannerIdOf } from '../../coils/profile.ts';
import { InputError } from '../../errors.ts';
import { CONSOLE_CHANNELS } from '../../formats/console-text.ts';
import { consoleTables } from '../../report/console-values.ts';
import { headDemoRescan } from '../../simulate/demo.ts';
import type { Results } from '../export/step.ts';
import type { PracticeRescan } from '../settings/choices.ts';

/** As DICOM files. With a slip, the sign of the largest second-order change, or else of the last one, is typed the wrong way. */
export function practiceScans(
  { study, fieldMap, shim }: Omit<Results, 'mask'>,
  how: PracticeRescan,
): Map<string, Uint8Array> {
  if (
    fieldMap.frames ||
    fieldMap.echoTimesS.length > 2 ||
    scannerIdOf(fieldMap) !== 'ShimDesk_Simulator_1' ||
    shim.coils.some(({ kind }) => kind === 'custom')
  )
    throw new InputError(
      "Only the demo's head can be scanned again, shimmed with the scanner's own channels.",
    );
  const typed = consoleTables(shim)[0].rows.filter(({ isPlayed }) => !isPlayed);
  const second = typed
    .filter(({ unit }) => unit.endsWith('²'))
    .sort((a, b) => Math.abs(b.changes[0]) - Math.abs(a.changes[0]));
  const slipped = how === 'slip' ? (second.at(0) ?? typed.at(-1)) : undefined;
  const inUse = recordedInUse(fieldMap, 'Siemens', findProfile(fieldMap));
  const values = ['f0', ...CONSOLE_CHANNELS].map((name) => {
    const row = typed.find((one) => one.name === name);
    return (inUse[name]?.inUse ?? 0) + (row === slipped ? -1 : 1) * (row?.changes[0] ?? 0);
  });
  return headDemoRescan(values, Math.max(...study.series.map(({ id }) => parseInt(id) || 0)) + 1);
}

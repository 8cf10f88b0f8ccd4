import { defineConfig, mergeConfig } from 'vitest/config';
import whole from '../vitest.config.js';

const NEED_BROWSER_OR_KILL = [
  'test/e2e/**',
  'test/core/cli/whole-outputs.test.ts',
  'test/electron/hangs.test.ts',
  'test/electron/store/{kill,faults}.test.ts',
];

/** Each takes about seven seconds or more, on whole scans or whole sessions. */
const SLOW = [
  'test/real-data/**',
  'test/core/{library,privacy}.test.ts',
  'test/core/cli/{run,verify}.test.ts',
  'test/core/fieldmap/fat/separate.test.ts',
  'test/core/formats/mutations.test.ts',
  'test/core/pipeline/field-map/receive-channels.test.ts',
  'test/core/fieldmap/simulated-heads.test.ts',
  'test/core/pipeline/{closed-loop,consoles,wraps-and-sign}.test.ts',
  'test/core/pipeline/import/{clutter,contents,converter,series-to-convert,vendors}.test.ts',
  'test/core/report/derived-dicom.test.ts',
  'test/core/shim/{line-width,optimum,verify/channels}.test.ts',
  'test/core/simulate/model.test.ts',
  'test/electron/inbox/{inbox,receiver}.test.ts',
  'test/electron/routes/{console,wizard}.test.ts',
  'test/electron/sessions/**',
  'test/electron/shell/start.test.ts',
  'test/electron/store/{earlier-sessions,session-file,sessions}.test.ts',
];

export default mergeConfig(
  whole,
  defineConfig({
    test: {
      exclude: [...NEED_BROWSER_OR_KILL, ...SLOW],
    },
  }),
);

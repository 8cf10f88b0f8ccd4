import type { FileSet } from '../../formats/file-names.ts';
import { writeFiles } from '../../io/files.ts';
import { withScratchFolder } from '../../io/scratch.ts';
import { breathingDemo, headDemo, torsoDemo, transmitDemo } from '../../simulate/demo.ts';
import type { Demo } from '../settings/choices.ts';
import type { MaskShape } from '../settings/mask.ts';

const FILES: Readonly<Record<Demo, () => FileSet>> = {
  head: headDemo,
  breathing: breathingDemo,
  b1: transmitDemo,
  torso: torsoDemo,
};

/** Around the simulated neck's cord. */
export const BREATHING_REGION: MaskShape = { kind: 'box', centreMm: [0, -16, 0], sizeMm: [30, 36, 130] };

/** Around the simulated torso's kidneys. */
export const TORSO_REGION: MaskShape = { kind: 'box', centreMm: [0, -38, -15], sizeMm: [200, 60, 110] };

/** Lends some work a folder with a demo's files, so that the demo takes the same path as real scans. */
export function withDemoFolder<Result>(
  demo: Demo | FileSet,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  return withScratchFolder((folder) => {
    writeFiles(folder, typeof demo === 'string' ? FILES[demo]() : demo);
    return work(folder);
  });
}

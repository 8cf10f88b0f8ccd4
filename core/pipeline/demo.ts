import { writeFiles } from '../io/files.ts';
import { withScratchFolder } from '../io/scratch.ts';
import { demoDicom } from '../simulate/demo.ts';

/** Lends some work a folder with the demo's DICOM files, so that the demo takes the same path as real scans. */
export function withDemoFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  return withScratchFolder((folder) => {
    writeFiles(folder, demoDicom());
    return work(folder);
  });
}

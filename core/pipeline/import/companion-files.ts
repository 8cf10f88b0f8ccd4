/** The files other than images that an import picks up. One that cannot be read gets a notice, since it may not be needed. */
import { basename } from 'node:path';
import { InputError } from '../../errors.ts';
import type { DicomFile } from '../../formats/dicom-series.ts';
import type { LimitName } from '../../formats/input-limits.ts';

import { lacksBreathing, parseLog } from '../../formats/physio-log.ts';
import { parseRespiratoryLog } from '../../formats/respiratory-log.ts';
import { parseSarFile } from '../../formats/sar-file.ts';

import type { ContentStore } from '../../io/content-store.ts';
import { readBytes } from '../../io/files.ts';
import type { InputFile } from '../../io/find-inputs.ts';
import { logSidecars } from '../../io/log-sidecars.ts';
import { unique } from '../../lists.ts';
import { type Notice, notice } from '../../notice.ts';
import type { Attachment } from '../settings/mask.ts';
import { voxelsAmong } from './spectroscopy.ts';
import type { Study } from './study.ts';

/** @param hasTimeSeries whether the scans hold one that could be shimmed in real time; without one, BIDS logs belong to other runs */
export function companionFiles(
  files: readonly InputFile[],
  dicom: readonly DicomFile[],
  store: ContentStore,
  hasTimeSeries = true,
): Pick<Study, 'logs' | 'sarFile' | 'voxel' | 'voxels' | 'notices'> {
  const notices: Notice[] = [];
  const read = <Facts>(
    pattern: RegExp,
    limit: LimitName,
    parse: (bytes: Uint8Array, name: string, path: string) => Facts | undefined,
  ): (Attachment & Facts)[] =>
    files
      .filter(({ path }) => pattern.test(basename(path)))
      .flatMap(({ path }) => {
        try {
          const [bytes, name] = [readBytes(path, limit), basename(path)];
          const facts = parse(bytes, name, path);
          return facts ? [{ ...facts, name, hash: store.put(bytes) }] : [];
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          notices.push(notice('companion-unreadable', error.message));
          return [];
        }
      });
  const logs = read(/\.resp$/i, 'textBytes', (bytes, name) => {
    const { startMs, stopMs } = parseRespiratoryLog(bytes, name);
    return { startMs, stopMs };
  });
  const bidsLogs = !hasTimeSeries
    ? []
    : read(/(^|_)physio\.tsv(\.gz)?$/i, 'textBytes', (bytes, name, path) => {
        const sidecars = logSidecars(path).map((one) => ({
          name: basename(one),
          bytes: readBytes(one, 'textBytes'),
        }));
        if (lacksBreathing(sidecars)) return undefined;
        const { startMs, stopMs } = parseLog({ bytes, name }, sidecars);
        return {
          startMs,
          stopMs,
          sidecars: sidecars.map((one) => ({ name: one.name, hash: store.put(one.bytes) })),
        };
      });
  const sarFiles = read(/SarData.*\.mat$/i, 'matBytes', (bytes, name) => ({
    channelCount: parseSarFile(bytes, name).channelCount,
  }));
  const isAmbiguous = unique(sarFiles.map(({ hash }) => hash)).length > 1;
  if (isAmbiguous)
    notices.push(
      notice(
        'several-sar-files',
        "There are several SAR files, so none is used. Choose the coil's own at the shim step.",
      ),
    );
  const spectroscopy = voxelsAmong(files, dicom);
  return {
    ...spectroscopy,
    logs: [...logs, ...bidsLogs],
    sarFile: isAmbiguous ? undefined : sarFiles.at(0),
    notices: [...notices, ...spectroscopy.notices],
  };
}

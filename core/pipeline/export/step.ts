import { channelIndices } from '../../coils/coil.ts';
import { withTablePosition } from '../../coils/pose.ts';
import { InputError } from '../../errors.ts';
import type { FileSet } from '../../formats/file-names.ts';
import { blanked } from '../../formats/name-words.ts';
import { encodeResultGz } from '../../formats/nifti-result.ts';
import { formatJson } from '../../formats/text.ts';
import { withoutNames } from '../../formats/without-names.ts';
import { isBinary } from '../../image/resample.ts';
import { maskWhere, voxelsOf } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { counted } from '../../lists.ts';
import { type Acceptance, acceptedAmong, type WithNotices, withNotices } from '../../notice.ts';
import { commandsFile, consoleCommands } from '../../report/console-commands.ts';
import { consoleTables } from '../../report/console-values.ts';
import { derivedDicom } from '../../report/derived-dicom.ts';
import { shimTables } from '../../report/report.ts';
import { VERDICT_WORDS, verificationTable } from '../../report/verification-files.ts';
import type { Verification } from '../../shim/verify/verify.ts';
import { fatFractionFiles, type FieldMap, qualityFiles } from '../field-map/step.ts';
import { namesIn } from '../import/aliases.ts';
import { scanTimeOf } from '../import/scan-time.ts';
import { companionScan, findSeries, type Study } from '../import/study.ts';
import { regionInWords } from '../mask/in-words.ts';
import type { Mask } from '../mask/step.ts';
import type { Settings } from '../settings/schema.ts';
import type { RealtimeOutcome, ShimOutcome } from '../shim/outcome.ts';
import type { CoefficientFiles } from './coefficient-files.ts';
import { shimIndexFile } from './max-intensity.ts';
import { picturesAmong, provenanceOf, reportFile, type SessionText } from './provenance.ts';
import { shimFiles } from './shim-files.ts';

export interface Results {
  readonly study: Study;
  readonly fieldMap: FieldMap;
  readonly mask: Mask;
  readonly shim: ShimOutcome;
}

export interface InApp {
  readonly session?: SessionText;
  /** The stops that the operator has accepted. */
  readonly accepted?: readonly Acceptance[];
  /** Of this shim. */
  readonly verification?: Pick<Verification, 'verdict' | 'advice' | 'statistics' | 'channels'>;
}

export interface Export extends WithNotices {
  readonly files: FileSet;
}

function realtimeSummary({ respiratory, series, ...fit }: RealtimeOutcome): Record<string, unknown> {
  const { logName, offsetMs, meanPressure, rmsPressure, explainedShare } = fit;
  const over = (key: 'meanSdHz' | 'rmsHz'): Record<string, number> =>
    Object.fromEntries(
      (['unshimmed', 'static', 'realtime'] as const).map((name) => [name, series[name][key]]),
    );
  return {
    log: blanked(logName),
    offsetMs,
    meanPressure,
    rmsPressure,
    explainedShare,
    respiratoryRmsHz: respiratory.pooledRmsHz,
    temporalSdHz: over('meanSdHz'),
    rmsHz: over('rmsHz'),
  };
}

/** `shim_index.txt`, if the settings ask for it. */
export function maxIntensityFiles(
  results: Omit<Results, 'shim'>,
  { maxIntensitySeries }: Settings['export'],
  store: ContentStore,
): CoefficientFiles {
  if (maxIntensitySeries === undefined) return { files: new Map(), ...withNotices() };
  if (findSeries(results.study, maxIntensitySeries).isShortened)
    throw new InputError(
      `Series ${maxIntensitySeries} is a long run, of which only the start was imported. Find its brightest volumes on the command line (st_b0shim max-intensity).`,
    );
  const { text, notices } = shimIndexFile(
    companionScan(results.study, results.fieldMap.id, maxIntensitySeries, store),
    results.mask.weights,
  );
  return { files: new Map([['shim_index.txt', text]]), ...withNotices(notices) };
}

/**
 * Step 5: every file of a finished shim. See docs/file-formats.md.
 *
 * @param inApp what a session adds
 */
export async function makeExport(
  results: Results,
  settings: Settings,
  store: ContentStore,
  { accepted = [], verification, session }: InApp = {},
): Promise<Export> {
  const { study, fieldMap, mask, shim } = results;
  const mapSeries = study.fieldMaps.find(({ id }) => id === fieldMap.id)?.seriesIds ?? [];
  const written = shimFiles({ fieldMap, mask: mask.weights }, shim, settings.export);
  const index = maxIntensityFiles(results, settings.export, store);
  const told = withNotices(written.notices, fieldMap.notices, mask.notices, index.notices);
  const commands = consoleCommands(shim);
  const provenance = provenanceOf(study, mapSeries, settings);
  const names = namesIn(study, settings);
  const consoleRows = consoleTables(shim, false).map(({ rows }) => rows);
  const { study: studyKey, frameUid, acquired } = findSeries(study, fieldMap.id);

  const summary = {
    before: shim.before,
    after: shim.after,
    voxels: voxelsOf(shim.mask).length,
    fieldMap: { measuredVoxels: fieldMap.measuredVoxels, unreliableVoxels: fieldMap.unreliableVoxels },
    pooledRmsHz: shim.pooledRmsHz,
    lineWidthHz: shim.line?.widthHz,
    surroundings: shim.surroundings,
    meanSignalLoss: shim.signalLoss && {
      before: shim.signalLoss.before.mean,
      after: shim.signalLoss.after.mean,
    },
    voxelsLosingOver20Percent: shim.signalLoss && {
      before: shim.signalLoss.before.darkVoxels,
      after: shim.signalLoss.after.darkVoxels,
    },
    rmsDisplacementMm: shim.distortion && {
      before: shim.distortion.before.rmsMm,
      after: shim.distortion.after.rmsMm,
    },
    maxDisplacementMm: shim.distortion && {
      before: shim.distortion.before.maxMm,
      after: shim.distortion.after.maxMm,
    },
    realtime: shim.realtime && realtimeSummary(shim.realtime),
    optimalityResidual: shim.optimalityResidual,
    sliceGroups: shim.groups,
    coils: channelIndices(shim.coils).map((indices, c) => ({
      name: shim.coils[c].name,
      totalLimit: shim.coils[c].totalLimit,
      channels: shim.coils[c].channels.map(
        ({ name, unit, min, max, limitsFrom, inUse, inUseFrom, inUseDoubt, sign }, j) => ({
          name,
          unit,
          min,
          max,
          limitsFrom,
          inUse,
          inUseFrom,
          inUseDoubt,
          sign,
          changes: shim.changes.map((row) => row[indices[j]]),
          largestStep: consoleRows[c][j].largestStep,
          isPlayed: consoleRows[c][j].isPlayed,
          changesPerUnit: shim.realtime?.respiratory.changesPerUnit.map((row) => row[indices[j]]),
        }),
      ),
    })),
    ...told,
    accepted: acceptedAmong(told.notices, accepted),
    provenance: {
      ...provenance,
      fieldMap: { study: studyKey, frameUid, acquired },
      scannerProfile: shim.scanner?.profile ?? null,
    },
  };
  const { criterion, regularisation, slices, stepPenalty, protect } = settings.shim;
  const filing = {
    session,
    map: fieldMap,
    scanTime: scanTimeOf(findSeries(study, fieldMap.id)),
    region: `${regionInWords(settings.mask.operations, mask)}; ${mask.volumeMl.toFixed(mask.volumeMl < 100 ? 1 : 0)} mL`,
    method: [
      slices === 'volume'
        ? 'One for the volume'
        : `One for each of ${counted(shim.groups.length, 'slice group')}`,
      `criterion ${criterion}`,
      regularisation > 0 && `regularisation ${regularisation}`,
      slices !== 'volume' && stepPenalty && `step penalty ${stepPenalty}`,
      protect?.percent && `surroundings protected for ${protect.percent} %`,
    ]
      .filter(Boolean)
      .join(', '),
    verdict: verification ? VERDICT_WORDS[verification.verdict] : 'not verified',
  };
  const tables = shimTables(shim, shim.realtime);
  const report = {
    title: shim.realtime ? 'Real-time B0 shim' : 'B0 shim',
    pictures: picturesAmong(written.files, [
      'fig_shimmed_vs_unshimmed.png',
      'fig_rt_pressure_and_field.png',
      'fig_currents.png',
    ]),
    ...tables,
    values: [...(verification ? [verificationTable(verification)] : []), ...tables.values],
    notices: told.notices,
    accepted,
  };
  const files = new Map([
    [
      'fieldmap.nii.gz',
      encodeResultGz(shim.realtime ? (fieldMap.frames ?? []) : fieldMap.measuredHz, 'measured field'),
    ],
    ...qualityFiles('fieldmap', [fieldMap]),
    ...fatFractionFiles('fieldmap', [fieldMap]),
    [
      'fieldmap.json',
      formatJson(
        withTablePosition(
          fieldMap,
          shim.scanner && settings.shim.table ? shim.scanner.pose.tableMm : undefined,
        ).sidecar,
      ),
    ],
    ['mask.nii.gz', encodeResultGz(isBinary(shim.mask) ? maskWhere(shim.mask, Boolean) : shim.mask)],
    ...written.files,
    ...index.files,
    ...(shim.scanner && commands.length > 0
      ? [
          [
            'console_commands.txt',
            commandsFile(commands, shim.scanner.basis, withoutNames(told.notices, names)),
          ] as const,
        ]
      : []),
    ...(settings.export.dicom ? derivedDicom(shim.predictedHz, fieldMap, frameUid) : []),
    ['summary.json', formatJson(withoutNames(summary, names))],
    await reportFile(withoutNames(report, names), provenance, filing),
  ]);
  return { files, ...told };
}

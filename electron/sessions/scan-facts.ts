import type { Patient } from '../../core/formats/identity.ts';
import { acquisitionTimeS } from '../../core/formats/sidecar.ts';
import { logFor, voxelFor, voxelOffers } from '../../core/pipeline/import/companion-choice.ts';
import { scannerName, studyStart } from '../../core/pipeline/import/origin.ts';
import { ageOf, scanTimeOf } from '../../core/pipeline/import/scan-time.ts';
import { b1SeriesOf, mapSeriesOf, originOfSeries, type Series } from '../../core/pipeline/import/study.ts';
import type { ScanFacts, SessionView, StudyFacts } from '../contract/sessions.ts';

type Session = Pick<SessionView, 'settings' | 'results' | 'isSimulated'>;

/** Undefined also if the settings name a series that is not there, which the field-map step will say. */
export function mapOf({ settings: { fieldMap }, results: { import: study } }: Session): Series | undefined {
  const isThere = fieldMap.series === undefined || study?.series.some(({ id }) => id === fieldMap.series);
  return study && isThere ? mapSeriesOf(study, fieldMap.series, fieldMap.kind) : undefined;
}

export function scanFactsOf(session: Session, patientOf: (study: string) => Patient | undefined): ScanFacts {
  const { settings, results, isSimulated } = session;
  const study = results.import;
  if (!study) return { studies: {}, voxels: [] };
  const map = mapOf(session);
  const factsOf = (series: Series): [string, StudyFacts] => {
    const origin = originOfSeries(series);
    return [
      series.study,
      { patient: patientOf(series.study), started: studyStart(origin), scanner: scannerName(origin) },
    ];
  };
  const voxel = voxelFor(study, map, settings.mask.voxel);
  const image = map?.images.at(0);
  return {
    b1Maps: b1SeriesOf(study).map(({ id }) => id),
    studies: Object.fromEntries([...study.series, ...(map ? [map] : [])].map(factsOf)),
    map: map && {
      study: map.study,
      acquired: scanTimeOf(map),
      age: isSimulated ? undefined : ageOf(scanTimeOf(map), Date.now()),
    },
    voxels: voxelOffers(study, map),
    voxel: 'title' in voxel ? voxel.title : undefined,
    log: (settings.shim.realtime?.log ?? logFor(study, image && acquisitionTimeS(image), image?.name))?.hash,
  };
}

/** What follows from a verification: proof for the scanner's profile, and a session for another iteration. */
import type { ScannerProfile } from '../../core/coils/profile.ts';
import { sha256 } from '../../core/io/content-store.ts';
import { forAnotherScan } from '../../core/pipeline/settings/one-scan.ts';
import type { StoredResults } from '../contract/results.ts';
import type { PatientStore } from '../store/patients.ts';
import type { ProfileStore } from '../store/profiles.ts';
import type { SessionRecord, SessionStore } from '../store/sessions.ts';
import { asApplied } from './applied.ts';
import { NEW_SETTINGS } from './new-settings.ts';

/** Only the proof is taken over, and only by a profile that still describes the channels as the session's copy did. */
export function recordProof(scanners: ProfileStore<ScannerProfile>, learned: ScannerProfile): void {
  const present =
    scanners.profiles().find(({ id }) => id.toLowerCase() === learned.id.toLowerCase()) ?? learned;
  const signsOf = ({
    vendor,
    shimAxes,
    invertsPhase,
    microteslaPerCount,
    calibration,
  }: ScannerProfile): string =>
    JSON.stringify([vendor, shimAxes, invertsPhase, microteslaPerCount, calibration]);
  if (signsOf(present) === signsOf(learned))
    scanners.save({ ...present, proved: { ...present.proved, ...learned.proved } }, present.id);
}

/** @returns the id of a new session, which shims the verification's map with the applied shim's choices */
export function createIteration(
  {
    sessions,
    scanners,
    patients,
  }: { sessions: SessionStore; scanners: ProfileStore<ScannerProfile>; patients: PatientStore },
  session: SessionRecord,
  { study, series }: NonNullable<StoredResults['verification']>,
): string {
  const { settings } = asApplied(session);
  const [, stem, count] = /^(.*), iteration (\d+)$/s.exec(session.name) ?? ['', session.name, '1'];
  const name = `${stem.slice(0, 180)}, iteration ${Number(count) + 1}`;
  const proved = settings.fieldMap.scanners?.map((copy) => ({
    ...copy,
    proved: scanners.profiles().find((one) => one.id === copy.id)?.proved,
  }));

  const next = sessions.create(name, NEW_SETTINGS);
  sessions.replaceScans(next, sha256(JSON.stringify(study)), study, {
    step: 'shim',
    isSimulated: session.isSimulated,
    settings: {
      ...settings,
      fieldMap: { ...settings.fieldMap, series, scanners: proved, addedWraps: undefined },
      shim: forAnotherScan(settings.shim),
      export: session.settings.export,
    },
  });
  patients.put(next, sessions.patientsOf(session.id));
  return next;
}

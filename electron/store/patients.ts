import type { Patient } from '../../core/formats/identity.ts';
import { privateWordsIn } from '../../core/formats/name-words.ts';
import type { PreferenceStore } from './preferences.ts';
import { PATIENTS, type SessionCopy, type SessionStore } from './sessions.ts';

/** By `Series.study`. */
export type Patients = Readonly<Record<string, Patient>>;

/** The names of imported files, by the aliases under which they are stored. */
export type RealNames = Readonly<Record<string, string>>;

/** A shorter word would be found by chance. */
const tellingWordsIn = (text: string): string[] =>
  privateWordsIn(text.normalize().toLowerCase()).filter((word) => word.length > 2 || /[^ -~]/.test(word));

/** Patients' names and IDs. They are held in memory, and reach a session only while the operator asks for that. */
export class PatientStore {
  readonly #sessions: SessionStore;
  readonly #preferences: PreferenceStore;
  readonly #known = new Map<string, Patient>();
  readonly #realNames = new Map<string, RealNames>();
  /** Of the patients, files and folders that were imported since the start. */
  readonly #words = new Set<string>();

  constructor(sessions: SessionStore, preferences: PreferenceStore) {
    this.#sessions = sessions;
    this.#preferences = preferences;
    sessions.isPrivateFolder = (folder) => this.isPrivateFolder(folder);
  }

  get(sessionId: string, study: string): Patient | undefined {
    return this.#known.get(study) ?? this.#sessions.patientsOf(sessionId)[study];
  }

  put(sessionId: string, patients: Patients): void {
    this.#remember(patients);
    if (this.#preferences.get().keepsPatients) this.#sessions.keepPatients(sessionId, patients);
  }

  /** @param source the name of the folder or archive that was chosen */
  putFiles(sessionId: string, realNames: RealNames, source = ''): void {
    this.#realNames.set(sessionId, realNames);
    this.#note([source, ...Object.values(realNames)]);
  }

  realNamesOf(sessionId: string): RealNames | undefined {
    return this.#realNames.get(sessionId);
  }

  /** Whether a path seems to be named after a patient, and so may not be stored. */
  isPrivateFolder(folder: string): boolean {
    return (
      tellingWordsIn(folder).some((word) => this.#words.has(word)) && !this.#preferences.get().keepsPatients
    );
  }

  /** A session from a file, as this data folder may store it. */
  admit(copy: SessionCopy): SessionCopy {
    if (this.#preferences.get().keepsPatients) return copy;
    for (const { step, result } of copy.rows) if (step === PATIENTS) this.#remember(result as Patients);
    return { ...copy, rows: copy.rows.filter(({ step }) => step !== PATIENTS) };
  }

  #remember(patients: Patients): void {
    for (const [study, patient] of Object.entries(patients)) this.#known.set(study, patient);
    this.#note(Object.values(patients).flatMap(({ name = '', id = '' }) => [name, id]));
  }

  #note(names: readonly string[]): void {
    for (const word of names.flatMap(tellingWordsIn)) this.#words.add(word);
  }
}

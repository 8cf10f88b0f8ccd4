import type { Patient } from '../../core/formats/identity.ts';
import type { PreferenceStore } from './preferences.ts';
import { PATIENTS, type SessionCopy, type SessionStore } from './sessions.ts';

/** By `Series.study`. */
export type Patients = Readonly<Record<string, Patient>>;

/** Patients' names and IDs. They are held in memory, and reach a session only while the operator asks for that. */
export class PatientStore {
  readonly #sessions: SessionStore;
  readonly #preferences: PreferenceStore;
  readonly #known = new Map<string, Patient>();

  constructor(sessions: SessionStore, preferences: PreferenceStore) {
    this.#sessions = sessions;
    this.#preferences = preferences;
  }

  get(sessionId: string, study: string): Patient | undefined {
    return this.#known.get(study) ?? this.#sessions.patientsOf(sessionId)[study];
  }

  put(sessionId: string, patients: Patients): void {
    this.#remember(patients);
    if (this.#preferences.get().keepsPatients) this.#sessions.keepPatients(sessionId, patients);
  }

  /** A session from a file, as this data folder may store it. */
  admit(copy: SessionCopy): SessionCopy {
    if (this.#preferences.get().keepsPatients) return copy;
    for (const { step, result } of copy.rows) if (step === PATIENTS) this.#remember(result as Patients);
    return { ...copy, rows: copy.rows.filter(({ step }) => step !== PATIENTS) };
  }

  #remember(patients: Patients): void {
    for (const [study, patient] of Object.entries(patients)) this.#known.set(study, patient);
  }
}

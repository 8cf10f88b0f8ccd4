/** Whose a scan is, and where and when it was made, as far as its header tells. */
import { type Described, textOf } from './sidecar.ts';

/** Shown to the operator, and stored only if they ask for that. */
export interface Patient {
  /** As DICOM writes it: `Family^Given`. */
  readonly name?: string;
  readonly id?: string;
}

export interface Identity extends Patient {
  /** As YYYY-MM-DD. */
  readonly studyDate?: string;
  /** As HH:MM:SS. */
  readonly studyTime?: string;
  /** DICOM's frame of reference. */
  readonly frameUid?: string;
  readonly model?: string;
  readonly serial?: string;
}

/** The keys under which DICOM, sidecars, Siemens' `.rda` and Philips' `.SPAR` state each fact. */
const KEYS: Readonly<Record<keyof Identity, readonly string[]>> = {
  name: ['PatientName', 'patient_name'],
  id: ['PatientID'],
  studyDate: ['StudyDate', 'AcquisitionDateTime', 'scan_date'],
  studyTime: ['StudyTime'],
  frameUid: ['FrameOfReferenceUID'],
  model: ['ManufacturersModelName', 'ModelName'],
  serial: ['DeviceSerialNumber'],
};

/** Facts that are missing or malformed are left out. */
export function identityFrom(textAt: (key: string) => string | undefined): Identity {
  const stated = (fact: keyof Identity): string | undefined =>
    KEYS[fact].map((key) => textAt(key)?.trim()).find(Boolean);
  const facts: Identity = {
    name: stated('name'),
    id: stated('id'),
    studyDate: /^(\d{4})\D?(0[1-9]|1[0-2])\D?([0-3]\d)/
      .exec(stated('studyDate') ?? '')
      ?.slice(1)
      .join('-'),
    studyTime: /^([0-2]\d):?([0-5]\d):?([0-5]\d)/
      .exec(stated('studyTime') ?? '')
      ?.slice(1)
      .join(':'),
    frameUid: stated('frameUid'),
    model: stated('model'),
    serial: stated('serial'),
  };
  return Object.fromEntries(Object.entries(facts).filter(([, value]) => value !== undefined));
}

export const identityInSidecar = (scan: Described): Identity => identityFrom((key) => textOf(scan, key));

/** dcm2niix takes all text for Latin-1, and cuts it off by its bytes. This puts a sidecar's text right. */

import { characterSetsOf, type Dataset, text } from './dicom-dataset.ts';
import { decodeDicomText, isPlain } from './dicom-text.ts';
import type { Sidecar } from './sidecar.ts';

/** The free text that is the same throughout a series, so that any of its files holds it in full. */
const TAGS: Readonly<Record<string, string | undefined>> = {
  InstitutionName: '00080080',
  InstitutionAddress: '00080081',
  InstitutionalDepartmentName: '00081040',
  StationName: '00081010',
  StudyDescription: '00081030',
  SeriesDescription: '0008103E',
  ProtocolName: '00181030',
  ProcedureStepDescription: '00400254',
};

/** @param dataset of a file of the series */
export function withTextDecoded(sidecar: Sidecar, dataset: Dataset): Sidecar {
  const decoded = (value: unknown, tag?: string): unknown => {
    if (Array.isArray(value)) return value.map((one) => decoded(one));
    if (typeof value !== 'string') return value;
    const whole = tag ? text(dataset, tag) : '';
    if (!isPlain(whole)) return whole;
    return isPlain(value) ? value : fromLatin1(value, characterSetsOf(dataset));
  };
  return Object.fromEntries(Object.entries(sidecar).map(([key, value]) => [key, decoded(value, TAGS[key])]));
}

function fromLatin1(value: string, characterSets: readonly string[]): string {
  // The cut may have gone through the last character.
  return decodeDicomText(Buffer.from(value, 'latin1'), characterSets).replace(/\ufffd$/, '');
}

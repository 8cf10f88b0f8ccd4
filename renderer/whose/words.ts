import type { StudyFacts } from '../../electron/contract/index.ts';

/** DICOM's `Family^Given^Middle` as "Family, Given Middle". Its spellings in other scripts follow in brackets. */
function nameInWords(name: string): string {
  const [first = '', ...others] = name.split('=').flatMap((spelling) => {
    const [family, ...rest] = spelling.split('^').map((part) => part.trim());
    return [family, rest.filter(Boolean).join(' ')].filter(Boolean).join(', ') || [];
  });
  return others.length > 0 ? `${first} (${others.join('; ')})` : first;
}

const toMinutes = (dateAndTime: string): string => dateAndTime.replace(/(\d\d:\d\d):\d\d$/, '$1');

export function patientInWords({ patient }: StudyFacts): string {
  return [nameInWords(patient?.name ?? ''), patient?.id && `ID ${patient.id}`].filter(Boolean).join(' · ');
}

export function studyInWords({ started, scanner }: StudyFacts): string {
  return [started && `Study ${toMinutes(started)}`, scanner].filter(Boolean).join(' · ');
}

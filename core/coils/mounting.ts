import { InputError } from '../errors.ts';
import type { Constraints } from '../formats/constraints.ts';
import { asNumber, asText, isJsonObject, lookUp } from '../formats/text.ts';
import { compose, invert, transformPoints, vec3 } from '../image/affine.ts';
import type { Coil, Mounting } from './coil.ts';
import { magnetFromPatient, PATIENT_POSITIONS, type PatientPose } from './pose.ts';

export function mountingOf({ extras, source }: Constraints): Mounting | undefined {
  const stated = extras && lookUp(extras, 'mounting');
  if (stated === undefined || stated === null) return undefined;
  const entry = (key: string): unknown => (isJsonObject(stated) ? lookUp(stated, key) : undefined);
  const fixedTo = (['table', 'bore'] as const).find(
    (word) => word === asText(entry('fixedTo')).trim().toLowerCase(),
  );
  const position = PATIENT_POSITIONS.find(
    (code) =>
      code ===
      asText(entry('position') ?? 'HFS')
        .trim()
        .toUpperCase(),
  );
  const table = [entry('tableMm') ?? [0, 0, 0]].flat().map(asNumber);
  if (fixedTo && position && table.length === 3 && !table.includes(undefined))
    return { fixedTo, position, tableMm: vec3((axis) => table[axis] ?? 0) };
  throw new InputError(
    `The mounting in ${source} is ${JSON.stringify(stated)}. Write it as {"fixedTo": "table" or "bore", "position": "HFS", "tableMm": [0, 0, 0]}.`,
  );
}

/** A coil where it lies for another pose. Patient coordinates ride with the table, so only a coil in the bore shifts with it. */
export function mounted(coil: Coil, mounting: Mounting, pose: PatientPose): Coil {
  const [then, now] = [mounting, pose].map(({ position, tableMm }) =>
    magnetFromPatient({ position, tableMm: mounting.fixedTo === 'bore' ? tableMm : [0, 0, 0] }),
  );
  const inProfiles = (positionsMm: Float64Array): Float64Array =>
    transformPoints(compose(invert(then), now), positionsMm);
  return {
    ...coil,
    fieldsAt: (positionsMm) => coil.fieldsAt(inProfiles(positionsMm)),
    countUnmapped: (positionsMm) => coil.countUnmapped?.(inProfiles(positionsMm)) ?? 0,
  };
}

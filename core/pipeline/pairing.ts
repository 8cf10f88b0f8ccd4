import { sameGrid } from '../image/volume.ts';
import { inWords } from '../lists.ts';
import type { FieldMapSet, Role, Series, StudyImage } from './study.ts';

function withRole(series: Series, role: Role): StudyImage[] {
  return series.images.filter((image) => image.role === role);
}

/** The images of a series that could give a field map. Measured phase comes before a map that someone made of it. */
function phasesOf(series: Series): StudyImage[] {
  const [difference, echoes, ready] = (['phaseDifference', 'phase', 'fieldMap'] as const).map((role) =>
    withRole(series, role),
  );
  if (difference.length > 0) return difference.slice(0, 1);
  return echoes.length > 1 ? echoes : ready.slice(0, 1);
}

const PHASE_ROLES: readonly Role[] = ['phase', 'phaseDifference', 'fieldMap'];

/** The field maps among some series, the newest first. One that cannot be used is listed with its fault. */
export function pairFieldMaps(all: readonly Series[]): FieldMapSet[] {
  const withPhase = all.filter(({ roles }) => roles.some((role) => PHASE_ROLES.includes(role)));
  // A single echo of phase, as from an EPI or susceptibility scan, is only worth a mention if there is nothing else.
  const candidates = withPhase.filter((series) => series.fault !== undefined || phasesOf(series).length > 0);
  return (candidates.length > 0 ? candidates : withPhase).map((series) => pair(series, all)).reverse();
}

function pair(series: Series, all: readonly Series[]): FieldMapSet {
  const { id, description } = series;
  const phases = phasesOf(series);
  const unusable = (fault: string): FieldMapSet => ({
    id,
    description,
    seriesIds: [id],
    phases,
    magnitudes: [],
    fault,
  });
  if (series.fault) return unusable(series.fault);
  if (phases.length === 0) {
    return unusable(
      `Series ${id} has the phase of one echo only. Export the phase of at least two echoes, or their difference.`,
    );
  }

  // Scanners number the magnitude just before its phase, so among neighbours the earlier one wins.
  const remoteness = (other: Series): number => Math.abs(all.indexOf(other) - all.indexOf(series) + 0.25);
  const matching = (other: Series): StudyImage[] =>
    withRole(other, 'magnitude').filter(({ grid }) => sameGrid(grid, phases[0].grid));
  const mayBePartner = (other: Series): boolean =>
    other.fault ? other.roles.includes('magnitude') && remoteness(other) < 2 : matching(other).length > 0;
  const [partner] = all
    .filter((other) => other.study === series.study && mayBePartner(other))
    .sort((a, b) => remoteness(a) - remoteness(b));
  if (!partner) {
    return unusable(
      `Series ${id} has phase images only: no magnitude series has the same slices. Export its magnitude series too, whole.`,
    );
  }
  if (partner.fault) return unusable(partner.fault);
  return {
    id,
    description,
    seriesIds: partner === series ? [id] : [partner.id, id],
    phases,
    magnitudes: matching(partner),
  };
}

export function whyNoFieldMap(all: readonly Series[]): string {
  const found = inWords(all.map(({ id, description }) => `${id} (${description})`));
  return [
    `There are no phase images in series ${found}, so there is no field map.`,
    "Export the field map's phase series as well as its magnitude.",
    ...all.flatMap(({ fault }) => fault ?? []),
  ].join(' ');
}

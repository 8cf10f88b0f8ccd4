import { VERSION } from '../about.ts';
import { unique } from '../lists.ts';
import type { Settings } from './settings.ts';
import { findSeries, type Study } from './study.ts';

/** What was used, without the patient's name or ID, and without paths, which often hold them. */
export function provenanceOf(
  study: Study,
  mapSeries: readonly string[],
  settings: Settings,
): Record<string, unknown> {
  const ids = [...mapSeries, ...[settings.shim.target ?? [], settings.mask.image ?? []].flat()];
  return {
    program: 'ShimDesk',
    version: VERSION,
    createdAt: new Date().toISOString(),
    inputs: unique(ids.map((id) => findSeries(study, id))).map(({ id, description, roles, images }) => ({
      series: id,
      description,
      roles,
      sha256: images.map(({ hash }) => hash),
    })),
    settings,
  };
}

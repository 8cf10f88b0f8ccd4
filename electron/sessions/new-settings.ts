import { distanceInName } from '../../core/formats/bids-entities.ts';
import { basisOf, SCANNER_ORDERS } from '../../core/coils/bases.ts';
import { findProfile, type ScannerProfile } from '../../core/coils/profile.ts';
import { unique } from '../../core/lists.ts';
import { withFileNamesBlanked } from '../../core/pipeline/import/aliases.ts';
import { BREATHING_REGION } from '../../core/pipeline/import/demo.ts';
import { b1SeriesOf, type Study } from '../../core/pipeline/import/study.ts';
import { B1_MASK } from '../../core/pipeline/settings/mask.ts';
import { forAnotherScan } from '../../core/pipeline/settings/one-scan.ts';
import { parseSettings, type Settings } from '../../core/pipeline/settings/schema.ts';
import type { ScanSource } from '../jobs/inputs.ts';

/** A scanner's higher orders cannot switch between slices, so a slice-wise shim is a joint one unless the operator says so. */
export const NEW_SETTINGS = parseSettings({
  mask: { asksForRegion: true },
  shim: { staticOrders: [2, 3], stepPenalty: 0.01 },
});

/** Shrinking it and growing it again drops the specks of noise around a map, and its unreliable rim. */
const NEW_B1_MASK = {
  operations: [...B1_MASK.operations, { mode: 'grow', byMm: -8 }, { mode: 'grow', byMm: 4 }],
};

/** The settings without what named the old scans or was drawn on them. A time series that comes with a log is shimmed in real time. */
export function settingsFor(study: Study, source: ScanSource, settings: Settings): Settings {
  if ('demo' in source && source.demo === 'breathing')
    return parseSettings({
      mask: { operations: [{ mode: 'add', shape: BREATHING_REGION }] },
      shim: {
        ...NEW_SETTINGS.shim,
        orders: [0, 1],
        target: '4',
        slices: 'auto',
        realtime: { offsetMs: 'auto' },
      },
    });
  const isB1 =
    b1SeriesOf(study).length > 0 && (study.fieldMaps.length === 0 || settings.fieldMap.kind === 'b1');
  const { volumeCount = 1, name: mapName = '' } = study.fieldMaps.at(0)?.phases.at(0) ?? {};
  const hasLog = study.logs?.some(
    ({ name, sidecars }) => !sidecars || distanceInName(name, mapName) < Infinity,
  );
  return parseSettings({
    ...settings,
    fieldMap: { kind: isB1 ? 'b1' : 'b0' },
    mask: isB1 ? NEW_B1_MASK : NEW_SETTINGS.mask,
    shim: {
      ...forAnotherScan(settings.shim),
      target: undefined,
      basis: undefined,
      b1: { ...settings.shim.b1, sarFile: study.sarFile ? undefined : settings.shim.b1.sarFile },
      realtime: volumeCount > 1 && hasLog ? {} : undefined,
    },
    export: { ...settings.export, maxIntensitySeries: undefined },
  });
}

/**
 * Changed settings, with the names of newly added files blanked. A coil's profiles keep theirs, which is all that the
 * coil is known by. So do the files of an earlier version's session, whose results would otherwise go stale.
 */
export function storable(settings: Settings, before: Settings): Settings {
  let stored: string | undefined;
  return withFileNamesBlanked(
    settings,
    (name, path) =>
      path.at(-2) === 'profiles' ||
      (stored ??= JSON.stringify(before)).includes(`"name":${JSON.stringify(name)}`),
  );
}

/** The settings with copies of the profiles that match the scans. An order that switches between slices there is no longer static. */
export function withScanners(
  settings: Settings,
  { series }: Pick<Study, 'series'>,
  library: readonly ScannerProfile[],
): Settings {
  const scanners = unique(
    series.flatMap(({ images }) => images.flatMap((image) => findProfile(image, library) ?? [])),
  );
  const switches = ({ vendor, switching }: ScannerProfile, order: number): boolean =>
    basisOf(vendor).channels.some((channel) => channel.order === order && switching?.includes(channel.name));
  const isStated = scanners.length === 1 && scanners[0].switching;
  const staticOrders = isStated
    ? SCANNER_ORDERS.filter((order) => !switches(scanners[0], order))
    : settings.shim.staticOrders;
  return {
    ...settings,
    fieldMap: { ...settings.fieldMap, scanners },
    shim: { ...settings.shim, staticOrders },
  };
}

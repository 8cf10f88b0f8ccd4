/** The hardware library's work that runs off the main thread. */
import type { Coil } from '../../core/coils/coil.ts';
import { customCoil } from '../../core/coils/custom.ts';
import { poseOf } from '../../core/coils/pose.ts';
import type { ScannerProfile } from '../../core/coils/profile.ts';
import { scannerOf } from '../../core/coils/scanner.ts';
import { loopWire, placeWires, wireProfiles } from '../../core/coils/wires.ts';
import { parseCadWires } from '../../core/formats/cad-wires.ts';
import { parseConstraints } from '../../core/formats/constraints.ts';
import { decodeNifti } from '../../core/formats/nifti-read.ts';
import { encodeNiftiGz } from '../../core/formats/nifti-write.ts';
import { affineFrom, transform, type Vec3, vec3 } from '../../core/image/affine.ts';
import { quantile } from '../../core/image/statistics.ts';
import {
  type Grid,
  mapVolume,
  onGrid,
  positionsOf,
  sampleOn,
  type Volume,
  voxelsOf,
} from '../../core/image/volume.ts';
import type { ContentStore } from '../../core/io/content-store.ts';
import { withNotices } from '../../core/notice.ts';
import { makeFieldMap } from '../../core/pipeline/field-map/step.ts';
import {
  calibrateScanner,
  checkShimStayed,
  type CurrentMap,
  measureProfiles,
} from '../../core/pipeline/hardware/measure-coil.ts';
import { checkIsScannerOf, formatCoilConstraints } from '../../core/pipeline/hardware/profile-files.ts';
import {
  evaluateTestScan,
  proposeTestStep,
  testMapOf,
  type TestScan,
  type TestStep,
} from '../../core/pipeline/hardware/test-scan.ts';
import type { Study } from '../../core/pipeline/import/study.ts';
import type { CoilProfile } from '../../core/pipeline/settings/hardware.ts';
import type { Attachment } from '../../core/pipeline/settings/mask.ts';
import { parseSettings } from '../../core/pipeline/settings/schema.ts';
import { roundUp } from '../../core/report/display.ts';
import { headArrayProfiles } from '../../core/simulate/head-array.ts';
import type { MeasurementPlan, WireDesign } from '../contract/hardware-requests.ts';
import type { ChannelFields, CoilFiles, DesignedCoil, MeasuredCoil } from '../contract/hardware.ts';
import type { Stored } from '../contract/stored.ts';
import { dehydrate } from '../store/stored.ts';
import type { JobContext } from './inputs.ts';

/** Odd, so that one voxel lies in the middle; 5 mm apart in the usual cube. */
const VOXELS_ALONG = 53;

function cube(centreMm: Vec3, sideMm: number): Grid {
  const voxelMm = sideMm / (VOXELS_ALONG - 1);
  return {
    shape: vec3(() => VOXELS_ALONG),
    affine: affineFrom((r, c) => (c === 3 ? centreMm[r] - sideMm / 2 : voxelMm * Number(r === c))),
  };
}

function channelFields(
  volumes: readonly Volume[],
  channels: readonly { name: string; unit: string }[],
): ChannelFields {
  const [grid] = volumes;
  const high = vec3((axis) => grid.shape[axis] - 1);
  return {
    backdrop: {
      magnitude: mapVolume(grid, () => 0),
      whiteLevel: 1,
      centreMm: transform(
        grid.affine,
        vec3((axis) => high[axis] / 2),
      ),
      frame: { low: [0, 0, 0], high },
    },
    channels: channels.map(({ name, unit }, c) => ({
      name,
      unit,
      field: volumes[c],
      limit: roundUp(
        quantile(
          volumes[c].data.map((hz) => Math.abs(hz) || NaN),
          0.97,
        ) || 1,
      ),
    })),
  };
}

const numbered = (volumes: readonly Volume[], unit = 'A'): { name: string; unit: string }[] =>
  volumes.map((_, c) => ({ name: `ch${c}`, unit }));

const stored = (volumes: readonly Volume[], store: ContentStore): Attachment => ({
  name: 'profiles.nii.gz',
  hash: store.put(encodeNiftiGz(volumes)),
});

/** A coil's two files, once they are known to fit each other. */
function filesOf(
  coil: CoilProfile,
  store: ContentStore,
): { files: CoilFiles; volumes: readonly Volume[]; coil: Coil } {
  const fields = coil.fields ?? stored(headArrayProfiles(), store);
  const [image, text] = [
    decodeNifti(store.get(fields.hash), fields.name),
    Buffer.from(formatCoilConstraints(coil)),
  ];
  const extension = store.get(fields.hash)[0] === 0x1f ? '.nii.gz' : '.nii';
  return {
    coil: customCoil(image, parseConstraints(text, coil.name), fields.name),
    volumes: image.volumes,
    files: {
      profiles: { name: `${coil.name}_profiles${extension}`, hash: fields.hash },
      constraints: { name: `${coil.name}_constraints.json`, hash: store.put(text) },
    },
  };
}

export const HARDWARE_JOBS = {
  coilFiles: (coil: CoilProfile, { store }: JobContext): CoilFiles => filesOf(coil, store).files,

  coilFields(profile: CoilProfile, { store }: JobContext): Stored<ChannelFields> {
    const { volumes, coil } = filesOf(profile, store);
    return dehydrate(channelFields(volumes, coil.channels), store);
  },

  /** About the isocentre, for a patient head first and supine. */
  scannerFields(profile: ScannerProfile, { store }: JobContext): Stored<ChannelFields> {
    const scan = { name: profile.id, sidecar: { PatientPosition: 'HFS' } };
    const { coil } = scannerOf(scan, { orders: [1, 2, 3], profiles: [{ ...profile, id: 'Unknown' }] });
    const ball = sampleOn(cube([0, 0, 0], 208), (positionMm) => (Math.hypot(...positionMm) <= 100 ? 1 : NaN));
    const positionsMm = positionsOf(ball, voxelsOf(mapVolume(ball, () => 1)));
    const volumes = coil.fieldsAt(positionsMm).map((field) =>
      onGrid(
        ball,
        ball.data.map((inside, voxel) => inside * field[voxel]),
      ),
    );
    return dehydrate(channelFields(volumes, coil.channels), store);
  },

  designCoil(
    { source, flip, offsetMm, b0, centreMm, sideMm }: WireDesign,
    { store }: JobContext,
  ): Stored<DesignedCoil> {
    const drawn =
      'cad' in source
        ? parseCadWires(store.get(source.cad.hash), source.cad.name)
        : source.loops.map((loop) => loopWire({ ...loop, segments: 72 }));
    const wires = placeWires(drawn, flip, offsetMm);
    const volumes = wireProfiles(wires, cube(centreMm, sideMm), b0);
    const atCentre = volumes.map(({ data }) => data[data.length >> 1]);
    return dehydrate(
      { wires, atCentre, fields: stored(volumes, store), view: channelFields(volumes, numbered(volumes)) },
      store,
    );
  },

  async testScan(
    { profile, first, second }: { profile: ScannerProfile; first: Study; second?: Study },
    { store, signal }: JobContext,
  ): Promise<{ step: TestStep[]; result?: TestScan }> {
    const before = await testMapOf(first, profile, store, { signal });
    const step = proposeTestStep(before, profile);
    return {
      step,
      result:
        second &&
        evaluateTestScan(before, await testMapOf(second, profile, store, { signal }), profile, step),
    };
  },

  async measureCoil(
    { study, plan, scanners }: { study: Study; plan: MeasurementPlan; scanners: ScannerProfile[] },
    { store, signal }: JobContext,
  ): Promise<Stored<MeasuredCoil>> {
    const { names, threshold, scanner } = plan;
    const maps: CurrentMap[] = [];
    for (const { id, ...setting } of plan.maps) {
      const settings = parseSettings({
        fieldMap: { series: id, threshold, scanners: scanner ? [scanner] : scanners },
      });
      const map = await makeFieldMap(study, settings.fieldMap, store, { signal });
      maps.push({ ...map, ...setting, fieldHz: map.measuredHz });
    }
    if (scanner && maps.length > 0) checkIsScannerOf(scanner, maps[0]);
    const measured = measureProfiles(names, maps, plan.removesDrift);
    const calibration = scanner && calibrateScanner(scanner, names, measured, maps[0]);
    const notices = [...(calibration?.notices ?? checkShimStayed(maps)), ...measured.notices];
    const volumes = measured.channels.map(({ profile }) => profile);
    return dehydrate(
      {
        ...measured,
        calibration,
        pose: poseOf(maps[0], (told) => notices.push(told)),
        fields: stored(volumes, store),
        view: channelFields(
          volumes,
          names.map((name) => ({ name, unit: 'unit' })),
        ),
        ...withNotices(notices),
      },
      store,
    );
  },
};

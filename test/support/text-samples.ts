/** A small, clean file for each reader of text, and what the product makes of it. */
import { parseCadWires } from '../../core/formats/cad-wires.ts';
import { parseCoilConfig } from '../../core/formats/coil-config.ts';
import { parseConstraints } from '../../core/formats/constraints.ts';
import { parseBidsConfig } from '../../core/formats/dcm2bids.ts';
import { parseMrsVoxel } from '../../core/formats/mrs-voxel.ts';
import { parseNumberTable } from '../../core/formats/number-table.ts';
import { parseRespiratoryLog } from '../../core/formats/respiratory-log.ts';
import * as sidecars from '../../core/formats/sidecar.ts';
import { parseJsonObject } from '../../core/formats/text.ts';
import { memoryStore } from '../../core/io/content-store.ts';
import { coilProfileFrom, parseScannerProfile } from '../../core/pipeline/hardware/profile-files.ts';
import { parsePreset } from '../../core/pipeline/settings/presets.ts';
import { RDA } from './phantoms.ts';

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

const SIDECAR = {
  Manufacturer: 'Siemens',
  SeriesDescription: 'Feldkarte Schädel',
  ImageType: ['ORIGINAL', 'P'],
  EchoTime: 0.00492,
  AcquisitionTime: '12:01:2.5',
  ShimSetting: [840, -5200.5, 3],
};

export const TEXT_SAMPLES = {
  'sidecar.json': {
    text: json(SIDECAR),
    read(bytes, name) {
      const scan = { name, sidecar: parseJsonObject(bytes, name) };
      return {
        vendor: sidecars.vendorOf(scan),
        description: sidecars.textOf(scan, 'SeriesDescription'),
        marks: sidecars.marksOf(scan, 'ImageType'),
        echoTimeS: sidecars.echoTimeS(scan),
        timeS: sidecars.acquisitionTimeS(scan),
        shims: sidecars.numbersOf(scan, 'ShimSetting'),
      };
    },
    expected: {
      vendor: 'Siemens',
      description: 'Feldkarte Schädel',
      marks: ['ORIGINAL', 'P'],
      echoTimeS: 0.00492,
      timeS: 43262.5,
      shims: [840, -5200.5, 3],
    },
  },
  'coil.json': {
    text: json({
      name: 'Rückenspule',
      coef_channel_minmax: { coil: [[-2.5, 1500.5], null] },
      coef_sum_max: 4.5,
      coefs_used: { coil: [0.25, 0] },
      Units: 'mA',
      ShimDesk: { mounting: { fixedTo: 'bore', position: 'FFS', tableMm: [0, 0, -12.5] }, note: 'Prototype' },
    }),
    read: (bytes, name) => coilProfileFrom(parseConstraints(bytes, name)),
    expected: {
      name: 'Rückenspule',
      limits: [
        [-2.5, 1500.5],
        [null, null],
      ],
      totalLimit: 4.5,
      inUse: [0.25, 0],
      unit: 'mA',
      mounting: { fixedTo: 'bore', position: 'FFS', tableMm: [0, 0, -12.5] },
      note: 'Prototype',
    },
  },
  'scanner.json': {
    text: json({
      name: 'Ingenia_7',
      coef_channel_minmax: { 0: [[127700000.5, 127800000]] },
      coef_sum_max: null,
      ShimDesk: {
        vendor: 'Philips',
        orders: [0, 1],
        invertsPhase: true,
        switching: ['X'],
        calibration: { X: { Y: 0.5 } },
      },
    }),
    read: parseScannerProfile,
    expected: {
      id: 'Ingenia_7',
      vendor: 'Philips',
      limits: { 0: [[127700000.5, 127800000]] },
      orders: [0, 1],
      invertsPhase: true,
      switching: ['X'],
      calibration: { X: { Y: 0.5 } },
    },
  },
  'config.json': {
    text: json({
      n_channels: 2,
      phase: [[['Köln/p0.nii'], ['Köln/p1.nii']], []],
      mag: [[['m0.nii'], ['m1.nii']], []],
      setup_currents: [[-0.5, 0.5], []],
    }),
    read: parseCoilConfig,
    expected: {
      channelCount: 2,
      maps: [-0.5, 0.5].map((current, n) => ({
        channel: 0,
        current,
        phases: [`Köln/p${n}.nii`],
        magnitudes: [`m${n}.nii`],
      })),
    },
  },
  'preset.json': {
    text: json({
      name: 'Rücken',
      target: { role: 'epi', description: 'bold_rest' },
      settings: {
        mask: {
          operations: [
            { mode: 'add', shape: { kind: 'box', centreMm: [0, -16.5, 0], sizeMm: [30, 36, 130] } },
          ],
        },
        shim: { slices: 'auto', staticOrders: [2] },
      },
    }),
    read: (bytes, name) => parsePreset(bytes, name, memoryStore()),
    expected: {
      name: 'Rücken',
      target: { role: 'epi', description: 'bold_rest' },
      settings: {
        mask: {
          operations: [
            { mode: 'add', shape: { kind: 'box', centreMm: [0, -16.5, 0], sizeMm: [30, 36, 130] } },
          ],
        },
        shim: { slices: 'auto', staticOrders: [2] },
      },
    },
  },
  'dcm2bids.json': {
    text: json({
      descriptions: [
        {
          id: 'map',
          datatype: 'fmap',
          suffix: 'phase1',
          criteria: {
            SeriesDescription: '*Schädel',
            EchoTime: { btw: [0.004, 0.005] },
            ImageType: ['ORIG*', 'P'],
          },
          sidecar_changes: { IntendedFor: ['bold'] },
        },
      ],
    }),
    read: (bytes, name) =>
      parseBidsConfig(bytes, name).descriptions.map(({ name, id, intendedFor, matches }) => ({
        name,
        id,
        intendedFor,
        matches: [SIDECAR, { ...SIDECAR, EchoTime: 0.007 }].map(matches),
      })),
    expected: [{ name: 'fmap/phase1', id: 'map', intendedFor: ['bold'], matches: [true, false] }],
  },
  'coefs.txt': {
    text: '1.500000, -0.250000, 1200.125000, \n0.000000, 12.750000, -3.000000, \n-7.125000, 0.500000, 2.250000, \n',
    read: parseNumberTable,
    expected: [
      [1.5, -0.25, 1200.125],
      [0, 12.75, -3],
      [-7.125, 0.5, 2.25],
    ],
  },
  'wires.txt': {
    text: 'X = -52.6, Y = 72.4, Z = 145.6\nX = 8.25, Y = -6.5, Z = 145.7\nX = 0.5, Y = 79.6, Z = -1.5\nX = -52.6, Y = 72.4, Z = 145.6\n',
    read: parseCadWires,
    expected: [
      [
        [-52.6, 72.4, 145.6],
        [8.25, -6.5, 145.7],
        [0.5, 79.6, -1.5],
      ],
    ],
  },
  'breath.resp': {
    text: '1 2 20 2 5002 LOGVERSION 102 6002 1800 2047 5000 4095 0 12 5003\nLogStartMDHTime:  43200000\nLogStopMDHTime:   43200080\n6003\n',
    read: parseRespiratoryLog,
    expected: {
      pressures: Uint16Array.of(1800, 2047, 4095, 0, 12),
      startMs: 43200000,
      stopMs: 43200080,
      triggersMs: [43200040],
    },
  },
  'voxel.rda': {
    text: RDA.replaceAll('\r\n', '\n'),
    read: parseMrsVoxel,
    expected: { centreMm: [-10, 5, 3], sizeMm: [10, 30, 18] },
  },
  'voxel.SPAR': {
    text: `! GYROSCAN spectro parameter file\n\n${Object.entries({
      size: [20.5, 15, 30],
      off_center: [4.5, -6, 7],
      angulation: [0, 0, 0],
    })
      .flatMap(([key, values]) => ['lr', 'ap', 'cc'].map((axis, n) => `${axis}_${key} : ${values[n]}\n`))
      .join('')}`,
    read: parseMrsVoxel,
    expected: { centreMm: [-4.5, 6, 7], sizeMm: [20.5, 15, 30] },
  },
};

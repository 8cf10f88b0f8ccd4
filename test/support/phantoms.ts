import { affineFrom } from '../../core/image/affine.ts';
import { axialGrid, epiDicom, fieldMapDicom } from '../../core/simulate/scan.ts';

export const SCANNER = {
  frequencyHz: 123_200_417,
  shimCounts: [800, -1600, 2400, 200, -400, 600, -800, 1000],
};

/** The same in the console's units: f0 in Hz, then µT/m and µT/m². */
export const IN_USE = [123_200_417, 100, -200, 300, 100, -140, 210, -280, 350];

export const SIDECAR = {
  Manufacturer: 'Siemens',
  ManufacturersModelName: 'ShimDesk Simulator',
  DeviceSerialNumber: '1',
  PatientPosition: 'HFS',
  TablePosition: [0, 0, 0],
  ImagingFrequency: SCANNER.frequencyHz / 1e6,
  ShimSetting: SCANNER.shimCounts,
};

/**
 * What a Siemens magnet does when its nine settings change, for a patient head first and supine. Written out here,
 * in SI units, so that it shares nothing with the code under test.
 */
export function siemensFieldHz([f0, X, Y, Z, Z2, ZX, ZY, X2Y2, XY], [rightMm, anteriorMm, superiorMm]) {
  const [x, y, z] = [-rightMm / 1000, anteriorMm / 1000, -superiorMm / 1000];
  const first = X * x + Y * y + Z * z;
  const second =
    Z2 * (z * z - (x * x + y * y) / 2) + 2 * z * (ZX * x + ZY * y) + X2Y2 * (x * x - y * y) + 2 * XY * x * y;
  return 42.577478 * (first + second) - f0;
}

/** A change of the settings that spoils every channel by a different amount. */
export const SHIM_ERROR = [-25, 12, -18, 22, 310, -220, 170, -130, 260];

/** A water ball, off centre, in a field. */
export function ballIn(fieldHzAt) {
  return { signalAt: ([x, y, z]) => (Math.hypot(x - 8, y + 5, z - 10) < 62 ? 1 : 0), fieldHzAt };
}

/** A quick field-mapping scan of the ball as DICOM files: series 2 and 3, and with `withEpi` series 4. */
export function ballDicom({
  error = SHIM_ERROR,
  scanner = SCANNER,
  echoTimesS = [0.005, 0.00746],
  withEpi = false,
  grid = axialGrid([32, 30, 14], [5, 5, 9], [8, -5, 10]),
  seed = 7,
} = {}) {
  const subject = ballIn((positionMm) => siemensFieldHz(error, positionMm));
  const acquisition = { grid, echoTimesS, snr: 300, seed };
  const epi = { ...acquisition, grid: axialGrid([30, 30, 8], [5, 5, 9], [8, -5, 10]), echoTimesS: [0.03] };
  return new Map([
    ...fieldMapDicom(subject, acquisition, scanner),
    ...(withEpi ? epiDicom(subject, epi, scanner) : []),
  ]);
}

/** A grid about a centre, turned about x, then y, then z. A negative voxel size reverses that axis. */
export function obliqueGrid(shape, voxelMm, anglesRad = [0, 0, 0], centreMm = [0, 0, 0]) {
  const turned = (vector) =>
    anglesRad.reduce((v, angle, axis) => {
      const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
      return v
        .with(a, Math.cos(angle) * v[a] - Math.sin(angle) * v[b])
        .with(b, Math.sin(angle) * v[a] + Math.cos(angle) * v[b]);
    }, vector);
  const steps = voxelMm.map((sizeMm, axis) => turned([0, 0, 0].with(axis, sizeMm)));
  const originMm = centreMm.map((mm, r) =>
    steps.reduce((at, step, c) => at - (step[r] * (shape[c] - 1)) / 2, mm),
  );
  return { shape, affine: affineFrom((r, c) => (c < 3 ? steps[c][r] : originMm[r])) };
}

export const cordCentreMm = (z) => [4 + 0.1 * z, -6 + 0.004 * z * z, z];

/** A T2-weighted neck: a curved cord in bright fluid, inside dark bone and muscle. */
export function neckAt([x, y, z]) {
  const [right, front] = [x - cordCentreMm(z)[0], y - cordCentreMm(z)[1]];
  const within = (across, deep) => Math.hypot(right / across, front / deep) < 1;
  if (within(6, 4)) return 400;
  if (within(10, 7.5)) return 1000;
  return within(14, 12) ? 100 : 250 * Number(Math.hypot(x, y) < 34);
}

/** A voxel of 10 × 30 × 18 mm at RAS (−10, 5, 3), turned by 30° about the head-foot axis. */
export const RDA = `>>> Begin of header <<<
VOIPositionSag: 10.0
VOIPositionCor: -5.0
VOIPositionTra: 3.0
VOIThickness: 18.0
VOIPhaseFOV: 10.0
VOIReadoutFOV: 30.0
PositionVector[0]: 13.169873
PositionVector[1]: -20.490381
PositionVector[2]: 3.0
RowVector[0]: 0.866025
RowVector[1]: 0.5
RowVector[2]: 0
ColumnVector[0]: -0.5
ColumnVector[1]: 0.866025
ColumnVector[2]: 0
>>> End of header <<<
`.replaceAll('\n', '\r\n');

/** That file with more lines in its header, and with its voxel moved up. */
export function rdaWith(lines, upMm = 0) {
  const more = Object.entries(lines).map(([key, value]) => `${key}: ${value}\r\n`);
  return Buffer.from(RDA.replaceAll(': 3.0', `: ${3 + upMm}`).replace('VOI', `${more.join('')}VOI`));
}

/** A scanner whose Y is inverted, whose ZX is twice as strong, and whose Z2 and XY leak into lower orders. */
export function faultyFieldHz([f0, X, Y, Z, Z2, ZX, ZY, X2Y2, XY], positionMm) {
  return siemensFieldHz(
    [f0 - 0.05 * Z2, X + 0.02 * XY, -Y, Z + 0.03 * Z2, Z2, 2 * ZX, ZY, X2Y2, XY],
    positionMm,
  );
}

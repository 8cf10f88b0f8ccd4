/** Eight transmit loops around a head at 7 T, with their TurboFLASH maps and their SAR file. */
import { wrap } from '../fieldmap/phase.ts';
import { encodeMatFile } from '../formats/mat-write.ts';
import type { Vec3 } from '../image/affine.ts';
import { type Grid, sampleOn } from '../image/volume.ts';
import { range } from '../lists.ts';
import { encodeSeries, type ScannerState } from './dicom-writer.ts';
import { SIMULATED_HEAD } from './head.ts';

const CHANNELS = 8;
/** Between that in air and that in tissue, at 297 MHz. */
const WAVELENGTH_MM = 280;
const REFERENCE_VOLTS = 400;
/** What turns the spins by 90° at that voltage. */
const NANOTESLA_PER_VOLT_AT_90 = 36.54;

/** One loop's field in nT/V: a wave that fades as it goes. Neighbouring loops are at different heights. */
export function channelField(channel: number, [x, y, z]: Vec3): { magnitude: number; phaseRad: number } {
  const angle = (2 * Math.PI * channel) / CHANNELS;
  const farMm = Math.hypot(
    x - 115 * Math.cos(angle),
    y - 130 * Math.sin(angle),
    z - (channel % 2 ? 40 : -10),
  );
  return {
    magnitude: 32 * Math.exp(-farMm / 75),
    phaseRad: wrap(angle - (2 * Math.PI * farMm) / WAVELENGTH_MM),
  };
}

/** Series 5, as the scanner sends it: slice by slice each channel's flip angle, and then the same for the phases. */
export function turboFlashDicom(grid: Grid, scanner: ScannerState): Map<string, Uint8Array> {
  const stored = [
    ({ magnitude }: ReturnType<typeof channelField>) => (900 * magnitude) / NANOTESLA_PER_VOLT_AT_90,
    ({ phaseRad }: ReturnType<typeof channelField>) => 2048 + (1800 * phaseRad) / Math.PI,
  ];
  const tissue = (positionMm: Vec3): number => Number(SIMULATED_HEAD.signalAt(positionMm) > 0.01);
  const sliceCount = grid.shape[2];
  const volumes = range(2 * CHANNELS).map((volume) => {
    const [part, channel] = [Math.floor(volume / CHANNELS), volume % CHANNELS];
    const image = sampleOn(grid, (at) => tissue(at) * Math.round(stored[part](channelField(channel, at))));
    return encodeSeries(
      {
        number: 5,
        description: 'simulated_b1_map',
        sequence: { name: '*tfl2d1_16', kind: 'GR', repetitionTimeS: 3.8, referenceVolts: REFERENCE_VOLTS },
        part: 'M',
        echoTimesS: [0.0015],
        images: new Map([[0, image]]),
        startS: 12 * 3600,
        sliceTimesS: range(sliceCount).map(() => 0),
        instanceOf: (slice) => (part * sliceCount + slice) * CHANNELS + channel,
      },
      scanner,
    );
  });
  return new Map(volumes.flatMap((files) => [...files]));
}

/** Tissue matrices for places under the scalp, whose electric field is taken to follow B1+, and one for the total power. */
export function simulatedSarFile(): Uint8Array {
  const places = range(48).map((n): Vec3 => [66 * Math.cos(0.77 * n), 84 * Math.sin(0.77 * n), 1.2 * n - 15]);
  const entries = (part: (angleRad: number) => number, power: number): Float64Array =>
    Float64Array.from([
      ...places.flatMap((place) =>
        range(CHANNELS ** 2).map((at) => {
          const [row, column] = [at % CHANNELS, Math.floor(at / CHANNELS)].map((channel) =>
            channelField(channel, place),
          );
          return 4e-5 * row.magnitude * column.magnitude * part(row.phaseRad - column.phaseRad);
        }),
      ),
      ...range(CHANNELS ** 2).map((at) => (at % (CHANNELS + 1) === 0 ? power : 0)),
    ]);
  return encodeMatFile({
    ZZ: {
      dims: [CHANNELS, CHANNELS, places.length + 1],
      real: entries(Math.cos, 0.02),
      imaginary: entries(Math.sin, 0),
    },
    ZZtype: { dims: [places.length + 1, 1], real: Float64Array.from([...places.map(() => 6), 8]) },
  });
}

/** What is done about fat, given a scan's echoes and frequency. */
import { HZ_PER_MICROTESLA } from '../../coils/harmonics.ts';
import { nucleusOf } from '../../coils/nucleus.ts';
import { InputError } from '../../errors.ts';
import { fatEdges } from '../../fieldmap/fat/edges.ts';
import type { WaterFatOptions } from '../../fieldmap/fat/separate.ts';
import { aliasedFatHz, canSeparate, inPhaseSpacingS, isFatInPhase } from '../../fieldmap/fat/spectrum.ts';
import { type Described, numberOf } from '../../formats/sidecar.ts';
import { lookUp } from '../../formats/text.ts';
import { isEmpty, type Volume } from '../../image/volume.ts';
import type { FatMode } from '../settings/choices.ts';

interface Scan extends Described {
  readonly echoTimesS: readonly number[];
}

/** Fat that a map takes for field. */
export interface FatInMap {
  /** What is wrong, and the echo spacing to use on this scanner. */
  readonly advice: string;
  /** 1 beside a step of fat's size. Absent if the map has none. */
  readonly edges?: Volume;
}

/** Undefined if the scan does not tell, or is of another nucleus. */
function protonFrequencyHz(scan: Described): number | undefined {
  if (nucleusOf(scan).name !== '1H') return undefined;
  const megahertz =
    numberOf(scan, 'ImagingFrequency') || HZ_PER_MICROTESLA * (numberOf(scan, 'MagneticFieldStrength') ?? 0);
  return megahertz > 0 ? 1e6 * megahertz : undefined;
}

const inMs = (timeS: number): string => `${(1000 * timeS).toFixed(2)} ms`;

/** The option for `computeFieldMaps`.  */
export function waterFatOptions(
  scan: Scan,
  mode: FatMode,
  isPhaseAsExported = false,
): WaterFatOptions | undefined {
  if (mode === 'ignore') return undefined;
  const frequencyHz = protonFrequencyHz(scan);
  if (frequencyHz === undefined) {
    if (mode === 'auto') return undefined;
    throw new InputError(
      `Water and fat cannot be separated in ${scan.name}, which states no proton frequency. Add ImagingFrequency, in MHz, to its sidecar.`,
    );
  }
  if (mode === 'auto' && !canSeparate(scan.echoTimesS, frequencyHz)) return undefined;
  const falls = isPhaseAsExported && lookUp(scan.sidecar, 'PhaseInverted') === false;
  return { frequencyHz: falls ? -frequencyHz : frequencyHz, isForced: mode === 'separate' };
}

/** Of a map in which fat was not separated. Undefined if fat is in phase, or if that cannot be known. */
export function fatInMap(scan: Scan, fieldHz: Volume, noiseHz: Volume): FatInMap | undefined {
  const [frequencyHz, { echoTimesS }] = [protonFrequencyHz(scan), scan];
  if (frequencyHz === undefined || echoTimesS.length < 2 || isFatInPhase(echoTimesS, frequencyHz))
    return undefined;
  const deltaTeS = echoTimesS[1] - echoTimesS[0];
  const stepHz = aliasedFatHz(deltaTeS, frequencyHz);
  const edges = fatEdges(fieldHz, noiseHz, { stepHz, wrapHz: 1 / deltaTeS });
  const remedy = echoTimesS.length > 2 ? 'or separate water and fat (--fat separate)' : 'or three echoes';
  return {
    advice:
      `At an echo spacing of ${inMs(deltaTeS)} fat is out of phase with water, and reads as a field of ${Math.abs(stepHz).toFixed(0)} Hz. ` +
      `On this scanner, use a spacing of ${inMs(inPhaseSpacingS(frequencyHz))}, ${remedy}.`,
    edges: isEmpty(edges) ? undefined : edges,
  };
}

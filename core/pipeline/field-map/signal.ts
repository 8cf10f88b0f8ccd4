/** Where a field map is measured, and how much of the object that is. */
import { type FieldSource, plainThreshold, signalMasks } from '../../fieldmap/fieldmap.ts';
import { phaseDifference } from '../../fieldmap/phase-difference.ts';
import { TURN } from '../../fieldmap/phase.ts';
import {
  betterThreshold,
  countFaint,
  surveySignal,
  type Threshold,
} from '../../fieldmap/signal/threshold.ts';
import { extent, meanVolume } from '../../image/statistics.ts';
import { type BinaryMask, mapVolume, type Volume, voxelsOf } from '../../image/volume.ts';
import { counted } from '../../lists.ts';
import { tissueThreshold } from '../../mask/shapes.ts';
import { type Notice, noticeIf } from '../../notice.ts';
import { DEFAULT_TISSUE_FRACTION } from '../settings/mask.ts';
import type { FieldImages, FieldSources } from './phase-and-echo-times.ts';

export interface Signal {
  /** Where to measure, at each time point. */
  readonly masks: readonly BinaryMask[];
  /** 1 in the object. Given only where the default mask's plain threshold would lose dim tissue or take in air. */
  readonly tissue?: Volume;
  /** @param usable the voxels whose field is shimmed */
  readonly check: (usable: BinaryMask) => Notice[];
}

/** Of the object. */
const NOTABLE_LOSS = 0.1;

/** The noise of a ready map fills a range that only its own values tell. */
function turnsOf(source: FieldSource, kind: FieldImages['kind']): Volume {
  const stepRad =
    source.kind === 'multiEcho'
      ? phaseDifference(source.echoes[0].phaseRad, source.echoes[1].phaseRad)
      : source.phaseRad;
  const { min, max } = extent(stepRad.data);
  const rangeRad = kind === 'ready' && max > min ? max - min : TURN;
  return mapVolume(stepRad, (rad) => rad / rangeRad);
}

function checkThreshold(threshold: Threshold | undefined, voxels: number, plainVoxels: number): Notice[] {
  return noticeIf(
    threshold !== undefined && Math.abs(voxels - plainVoxels) > 0.01 * voxels,
    'threshold-from-noise',
    `${threshold?.isLowered ? 'Part of the object is far dimmer than its brightest spot' : 'The noise in the air is strong'}, so the signal threshold follows the noise. ` +
      `That measures ${counted(voxels, 'voxel')}, where 5 % of the magnitude's range would give ${plainVoxels}.`,
  );
}

/** @param fraction the threshold that the user gave, of the magnitude's range */
export function findSignal(
  { timePoints, magnitudes }: FieldSources,
  kind: FieldImages['kind'],
  fraction?: number,
): Signal {
  const mean = meanVolume(magnitudes);
  const [ofMap, ofMask] = [plainThreshold(magnitudes), tissueThreshold(mean, DEFAULT_TISSUE_FRACTION)];
  const survey = surveySignal({ magnitude: magnitudes[0], turns: turnsOf(timePoints[0], kind) }, [
    ofMap,
    ofMask,
  ]);
  const threshold = survey && betterThreshold(survey, ofMap);
  const plain = signalMasks(magnitudes);
  const own = threshold ? magnitudes.map(threshold.maskOf) : plain;
  const masks = fraction === undefined ? own : signalMasks(magnitudes, fraction);
  const tissue = survey && betterThreshold(survey, ofMask)?.maskOf(mean);

  const check = (usable: BinaryMask): Notice[] => {
    const object = voxelsOf(own[0]);
    const faint = survey && threshold ? countFaint(survey, own[0]) : 0;
    const missed = object.filter((voxel) => !usable.data[voxel]);
    const cut = missed.filter((voxel) => !masks[0].data[voxel]).length;
    const [lost, whole] = [missed.length + faint, object.length + faint];
    const cause =
      cut > lost / 2
        ? 'Most of that lies below the signal threshold that was given. Lower it, or leave it to be taken from the noise.'
        : 'The signal is too weak there, or the phase too rough. If that part matters, scan again with a coil that covers it, larger voxels or shorter echo times.';
    return [
      ...(fraction === undefined ? checkThreshold(threshold, object.length, voxelsOf(plain[0]).length) : []),
      ...noticeIf(
        lost > NOTABLE_LOSS * whole,
        'object-partly-unmeasured',
        `The field is not known in ${Math.round((100 * lost) / whole)} % of the object (${lost} of ${counted(whole, 'voxel')}). ${cause}`,
      ),
    ];
  };
  return {
    masks,
    tissue: tissue && mapVolume(tissue, Number),
    check,
  };
}

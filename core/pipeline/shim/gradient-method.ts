import { gradientAxesOf } from '../../coils/gradient-system.ts';
import { nucleusOf } from '../../coils/nucleus.ts';
import { InputError } from '../../errors.ts';
import type { FileSet } from '../../formats/file-names.ts';
import type { RespiratoryLog } from '../../formats/respiratory-log.ts';
import type { Vec3 } from '../../image/affine.ts';
import { resampleMask } from '../../image/resample.ts';
import { mapVolume, type Volume, type VoxelData } from '../../image/volume.ts';
import { figureTypeface } from '../../io/typeface.ts';
import { inWords, range } from '../../lists.ts';
import { notice, type WithNotices, withNotices } from '../../notice.ts';
import { gradientFigure, respirationFigures } from '../../report/realtime-figures.ts';
import { axisFiles } from '../../report/scanner-files.ts';
import { unfittedCode } from '../../shim/layout-checks.ts';
import { targetMaskOf } from '../../shim/problem.ts';
import { cancellingGradients } from '../../shim/realtime/gradient-method.ts';
import {
  type FieldSeries,
  fitRespiration,
  type RespirationOptions,
} from '../../shim/realtime/respiration.ts';
import { traceAround } from '../../shim/realtime/trace.ts';
import { checkJumps } from '../field-map/wrap-checks.ts';
import { checkTarget } from './checks.ts';
import type { Target } from './outcome.ts';

export interface GradientRequest extends Omit<RespirationOptions, 'mask'> {
  readonly fieldMap: FieldSeries;
  readonly log: RespiratoryLog;
  readonly target: Target;
  /** Each by default the whole target. */
  readonly mask?: Volume<VoxelData>;
  readonly respiratoryMask?: Volume<VoxelData>;
}

export interface GradientShim extends WithNotices {
  /** For each slice of the target, in RAS and mT/m. */
  readonly staticGradients: readonly Vec3[];
  readonly gradientsPerUnit: readonly Vec3[];
  readonly meanPressure: number;
  readonly files: FileSet;
}

/** The gradient method of `st_realtime_shim`, with its three files and its figures. */
export function gradientShim(request: GradientRequest): GradientShim {
  const { fieldMap, target, log } = request;
  const notices = checkTarget(fieldMap, target);
  const axes = gradientAxesOf(target, (told) => notices.push(told));
  const nucleus = nucleusOf(fieldMap);
  const masks = [request.mask, request.respiratoryMask].map((mask) => targetMaskOf(mask, target.grid));
  const either = mapVolume(masks[0], (weight, voxel) => Math.max(weight, masks[1].data[voxel]));
  const onMap = resampleMask(either, fieldMap.frames[0]);
  const mask = onMap.data.some(Boolean) ? onMap : undefined;
  notices.push(...checkJumps({ ...fieldMap, fieldHz: fieldMap.frames[0] }, onMap));
  const respiration = fitRespiration(fieldMap, log, { ...request, mask });

  const [staticGradients, gradientsPerUnit] = [respiration.staticHz, respiration.hzPerUnit].map(
    (map, term) => {
      const gradients = cancellingGradients(
        mapVolume(map, (hz) => hz / nucleus.ratio),
        masks[term],
      );
      const empty = range(gradients.length).filter((slice) => !gradients[slice]);
      const title = ['static', 'respiratory'][term];
      if (empty.length === gradients.length)
        throw new InputError(
          `The field was measured nowhere in the ${title} mask. Check that ${fieldMap.name} and ${target.name} overlap, or move the mask.`,
        );
      if (empty.length > 0)
        notices.push(
          notice(
            unfittedCode(empty.length / gradients.length),
            `The ${title} term is 0 in slices without a measured voxel in its mask: ${inWords(empty, 20)} (counted from 0).`,
          ),
        );
      return gradients.map((gradient): Vec3 => gradient ?? [0, 0, 0]);
    },
  );
  const shim = { staticGradients, gradientsPerUnit, meanPressure: respiration.meanPressure };
  const typeface = figureTypeface();
  return {
    ...shim,
    files: new Map<string, string | Uint8Array>([
      ...axisFiles(shim, axes),
      [
        'fig_gradients.png',
        gradientFigure({ ...shim, rmsPressure: respiration.rmsPressure }, axes, typeface),
      ],
      ...respirationFigures({ ...respiration, trace: traceAround(log, respiration.timesMs) }, mask, typeface),
    ]),
    ...withNotices(respiration.notices, nucleus.notices, notices, [
      notice('limits-unchecked', 'The gradient method knows no limits, and checks none.'),
    ]),
  };
}

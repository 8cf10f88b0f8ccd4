/** The figures that follow the brush. Nothing is stored, and nothing is read twice. */
import { maskWeights } from '../../core/pipeline/mask/step.ts';
import { b1ProblemOf } from '../../core/pipeline/shim/b1.ts';
import { estimatorOf } from '../../core/pipeline/shim/step.ts';
import { Recent } from '../../core/recent.ts';
import { solveB1Shim } from '../../core/shim/b1/shim.ts';
import type { Results } from '../contract/results.ts';
import type { Estimate } from '../contract/sessions.ts';
import { type JobContext, resultOf, type SessionInputs } from './inputs.ts';

const [fieldMaps, b1Maps] = [new Recent<Results['fieldMap']>(1), new Recent<Results['b1Map']>(1)];
const estimators = new Recent<ReturnType<typeof estimatorOf>>(1);

export function estimate(inputs: SessionInputs, { store }: JobContext): Estimate {
  const { settings, results } = inputs;
  const study = resultOf(inputs, 'import', store);
  if (settings.fieldMap.kind === 'b1') {
    const map = b1Maps.get(JSON.stringify(results.b1Map), () => resultOf(inputs, 'b1Map', store));
    const mask = maskWeights({ study, map }, settings.mask, store);
    const { b1 } = settings.shim;
    const { before, after } = solveB1Shim(b1ProblemOf({ study, map, mask }, b1, store), b1.algorithm);
    return { before: before.cv, after: after.cv };
  }
  const fieldMap = fieldMaps.get(JSON.stringify(results.fieldMap), () => resultOf(inputs, 'fieldMap', store));
  const mask = maskWeights({ study, map: fieldMap }, settings.mask, store);
  const key = JSON.stringify([study.series, study.logs, results.fieldMap, settings.shim]);
  const { before, after } = estimators.get(key, () =>
    estimatorOf({ study, fieldMap, mask }, settings.shim, store),
  )(mask);
  return { before: before.stdHz, after: after.stdHz };
}

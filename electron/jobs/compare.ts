import type { CoilProfile } from '../../core/pipeline/settings/hardware.ts';
import { compareStrategies, type Strategy } from '../../core/pipeline/shim/compare.ts';
import { HARDWARE_JOBS } from './hardware.ts';
import { type JobContext, type SessionInputs, shimInputsOf } from './inputs.ts';

/** Each way to shim, with the session's own coils and those of the library. */
export function compare(
  { inputs, library }: { inputs: SessionInputs; library: readonly CoilProfile[] },
  context: JobContext,
): Strategy[] {
  const { shim } = inputs.settings;
  const kept = library.map((profile) => ({
    name: profile.name,
    coil: { ...HARDWARE_JOBS.coilFiles(profile, context), isStatic: false, terms: 'both' as const },
  }));
  const own = shim.coils
    .filter(({ profiles }) => !kept.some(({ coil }) => coil.profiles.hash === profiles.hash))
    .map((coil) => ({ name: coil.profiles.name, coil }));
  return compareStrategies(
    shimInputsOf(inputs, context.store),
    shim,
    [...own, ...kept],
    context.store,
    context,
  );
}

import { sha256 } from '../../core/io/content-store.ts';
import { type Step, STEPS } from '../contract/results.ts';
import type { SessionCopy, SessionRecord } from '../store/sessions.ts';

/** Settings are never changed in place, and those of a mask can hold thousands of strokes. */
const knownKeys = new WeakMap<object, { readonly earlier: string; readonly key: string }>();

function keyAfter(earlier: string, settings: object): string {
  const known = knownKeys.get(settings);
  if (known?.earlier === earlier) return known.key;
  const key = sha256(earlier + JSON.stringify(settings));
  knownKeys.set(settings, { earlier, key });
  return key;
}

/**
 * The hash of all that a step's result depends on: the scans, and the settings up to its own. A result is stale when
 * it was saved under another key, so no flag can be forgotten, and one that arrives late can never pass as current.
 */
export function inputsKey({ keys, settings }: SessionRecord, step: Step): string {
  const upToStep = STEPS.slice(0, STEPS.indexOf(step) + 1);
  return upToStep.reduce(
    (key, name) => (name === 'import' ? key : keyAfter(key, settings[name])),
    keys.import ?? '',
  );
}

/** Equal for equal scans and settings, and so for equal values. */
export const revisionOf = (session: SessionRecord): string => inputsKey(session, 'export');

/** The leading steps whose results follow from the present settings. */
export function currentSteps(session: SessionRecord): Step[] {
  const firstStale = STEPS.findIndex((step) => session.keys[step] !== inputsKey(session, step));
  return STEPS.slice(0, firstStale < 0 ? undefined : firstStale);
}

/** A path means something else on another machine, and often holds a name. Results that were current stay so. */
export function withoutPaths(copy: SessionCopy): SessionCopy {
  const keys = Object.fromEntries(copy.rows.map(({ step, key }) => [step, key]));
  const before: SessionRecord = { ...copy, id: '', updatedAt: '', results: {}, keys, accepted: [] };
  const settings = { ...copy.settings, export: { ...copy.settings.export, folder: undefined } };
  const newKeys = new Map<string, string>(
    currentSteps(before).map((step) => [step, inputsKey({ ...before, settings }, step)]),
  );
  return {
    ...copy,
    settings,
    rows: copy.rows.map((row) => ({ ...row, key: newKeys.get(row.step) ?? row.key })),
  };
}

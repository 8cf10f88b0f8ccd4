/** The record of what was applied, its verification, and the history of both. */
import type { HistoryEvent } from '../contract/results.ts';
import { type SessionRecord, SessionStore } from '../store/sessions.ts';
import { inputsKey } from './staleness.ts';

export function appliedKey(session: SessionRecord): string {
  return session.keys.applied ?? inputsKey(session, 'shim');
}

/** The session as it stood when its shim was applied. */
export function asApplied(session: SessionRecord): SessionRecord {
  const { applied, import: study, verification } = session.results;
  if (!applied) return session;
  const { fieldMap, mask, shim } = applied;
  return {
    ...session,
    settings: applied.settings,
    results: { import: study, fieldMap, mask, shim, verification },
  };
}

export class AppliedShims {
  readonly #sessions: SessionStore;

  constructor(sessions: SessionStore) {
    this.#sessions = sessions;
  }

  /** Freezes the present B0 shim, with its mask and its prediction. Taking the same values again changes nothing. */
  record(session: SessionRecord, isAssumed = false): void {
    const {
      id,
      settings,
      keys,
      results: { fieldMap, mask, shim, applied },
    } = session;
    const key = inputsKey(session, 'shim');
    if (settings.fieldMap.kind === 'b1' || !fieldMap || !mask || !shim || shim.brokenLimits.length > 0)
      return;
    if (keys.applied === key && (isAssumed || !applied?.isAssumed)) return;
    const frozen = { ...settings, export: { ...settings.export, folder: undefined } };
    this.#sessions.atomically(() => {
      this.#sessions.saveResult(id, 'applied', key, {
        appliedAt: new Date().toISOString(),
        isAssumed,
        settings: frozen,
        fieldMap,
        mask,
        shim,
      });
      const fall = [shim.before, shim.after].map(({ rmseHz }) => rmseHz.toFixed(1)).join(' → ');
      if (keys.applied !== key)
        this.log(id, {
          kind: 'applied',
          text: `RMS ${fall} Hz predicted, in ${mask.volumeMl.toFixed(0)} mL`,
        });
    });
  }

  log(id: string, event: Omit<HistoryEvent, 'at'>): void {
    const events = this.#sessions.get(id).results.history?.events ?? [];
    this.#sessions.saveResult(id, 'history', '', {
      events: [...events, { ...event, at: new Date().toISOString() }],
    });
  }

  /** The session that the last verification has already led to, if it still exists. */
  iterationOf({ results }: SessionRecord): string | undefined {
    const id = results.history?.events.findLast(({ kind }) => kind !== 'applied')?.sessionId;
    return id !== undefined && this.#sessions.has(id) ? id : undefined;
  }
}

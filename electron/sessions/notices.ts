/** What a session has to tell, step by step. */
import {
  type Acceptance,
  byHarm,
  isSameNotice,
  type Notice,
  remedyOf,
  withoutRepeats,
} from '../../core/notice.ts';
import { checkChoiceOfMap } from '../../core/pipeline/import/checks.ts';
import { checkAge } from '../../core/pipeline/import/scan-time.ts';
import type { Study } from '../../core/pipeline/import/study.ts';
import type { Settings } from '../../core/pipeline/settings/schema.ts';
import type { SessionNotice, SessionView } from '../contract/sessions.ts';
import { mapOf } from './scan-facts.ts';

/** Only results that follow from the present settings count. A notice that later steps repeat stays with the first. */
export function sessionNotices(
  session: Pick<SessionView, 'settings' | 'results' | 'current' | 'isSimulated'>,
  accepted: readonly Acceptance[],
): SessionNotice[] {
  const { settings, results, current, isSimulated } = session;
  const map = isSimulated ? undefined : mapOf(session);
  const isB1 = settings.fieldMap.kind === 'b1';
  const byStep = {
    import: [
      ...(results.import?.notices ?? []),
      ...(isB1 ? [] : choiceNotices(results.import, settings)),
      ...(map ? checkAge(map, Date.now()) : []),
    ],
    fieldMap: (isB1 ? results.b1Map : results.fieldMap)?.notices,
    mask: results.mask?.notices,
    shim: (isB1 ? results.b1Shim : results.shim)?.notices,
    export: results.export?.notices,
    verify: results.verification?.notices,
  };
  const all = [...current, 'verify' as const].flatMap((step) =>
    (byStep[step] ?? []).map((told) => ({ ...told, step })),
  );
  return byHarm(withoutRepeats(all)).map((told) => ({
    ...told,
    remedy: remedyOf(told),
    acceptedAt: accepted.find((one) => isSameNotice(one, told))?.acceptedAt,
  }));
}

/** The field map will say the same, but the choice is made at the import. */
function choiceNotices(study: Study | undefined, { fieldMap }: Settings): Notice[] {
  const newest = study?.fieldMaps.at(0);
  return study && newest && fieldMap.series === undefined ? checkChoiceOfMap(study, newest.id, false) : [];
}

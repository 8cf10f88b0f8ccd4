/** Results that version 0.1.0 stored, as this one reads them. The stored rows are left as they are. */
import { type Channel, isFrequency } from '../../core/coils/coil.ts';
import { hasKnownSlip } from '../../core/coils/profile.ts';
import { type Described, vendorOf } from '../../core/formats/sidecar.ts';
import { notice, noticesOf, type WithNotices } from '../../core/notice.ts';
import { checkValuesInUse } from '../../core/pipeline/shim/checks.ts';
import { consoleCommands } from '../../core/report/console-commands.ts';
import { consoleTables } from '../../core/report/console-values.ts';
import type { StepResults } from '../contract/results.ts';
import type { Stored } from '../contract/stored.ts';

type Shim = Stored<StepResults['shim']>;

const OUTDATED_GE = notice(
  'values-outdated',
  "This was computed with GE's axes, unit and phase as Shimming Toolbox has them. They are not the console's, and such values can double the error. Compute it again.",
);
const OUTDATED_SCALE = notice(
  'values-outdated',
  "This was computed with another machine's scale for the second order, so its values in use and new values are wrong. Compute it again.",
);

/** Such a result is known by its lack of notices. */
export function upgraded(step: string, stored: Partial<WithNotices> & { readonly study?: object }): object {
  if (stored.notices || (!stored.warnings && step !== 'fieldMap')) return stored;
  const result = {
    ...stored,
    notices: noticesOf(stored),
    ...(stored.study && { study: upgraded('import', stored.study) }),
  };
  if ('slot' in stored) return result;
  if (step === 'verification') return { channels: [], ...result };
  if (step === 'shim') return upgradedShim(result as Shim);
  const isGeMap = step === 'fieldMap' && 'sidecar' in stored && vendorOf(stored as Described) === 'GE';
  return isGeMap ? { ...result, notices: [OUTDATED_GE, ...result.notices] } : result;
}

function upgradedShim(stored: Shim): Shim {
  const { scanner, brokenLimits } = stored;
  const isGe = scanner?.basis === 'GE';
  const isRounded = (channel: Channel): boolean => isFrequency(channel) && (channel.inUse ?? 1) % 1000 === 0;
  const coils = stored.coils.map((coil) => ({
    ...coil,
    hasToolboxUnits: (isGe && coil.kind === 'scanner') || undefined,
    channels: coil.channels.map((channel): Channel =>
      isRounded(channel) ? { ...channel, inUseDoubt: 'rounded' } : channel,
    ),
  }));
  const shim = { ...stored, coils };
  // A real-time shim's stored headroom is what the breath leaves.
  const tables = consoleTables(shim, brokenLimits.length === 0).map((table, c) => ({
    ...table,
    total: stored.tables[c].total,
    rows: table.rows.map((row, j) => ({
      ...row,
      headroom: row.newValues && stored.tables[c].rows[j].headroom,
    })),
  }));
  const hasSlip = scanner?.profile !== undefined && hasKnownSlip(scanner.profile);
  return {
    ...shim,
    tables,
    commands: consoleCommands(shim),
    notices: [
      ...(isGe ? [OUTDATED_GE] : []),
      ...(hasSlip ? [OUTDATED_SCALE] : []),
      ...checkValuesInUse(scanner),
      ...stored.notices,
    ],
  };
}

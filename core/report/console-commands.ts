/** The commands that set a shim at the console. They are text for a person to run: ShimDesk runs none. */
import type { BasisName } from '../coils/bases.ts';
import type { ScannerInfo } from '../coils/scanner.ts';
import { type ByChannel, CONSOLE_CHANNELS } from '../formats/console-text.ts';
import { inWords } from '../lists.ts';
import { isStop, type Notice } from '../notice.ts';
import type { ShimValues } from '../shim/static.ts';
import { fixed } from './coefficient-files.ts';
import { type ConsoleRow, consoleTables, type Switching } from './console-values.ts';

export interface ConsoleCommand {
  /** What to know before running it. */
  readonly remark: string;
  /** Absent for a step that needs a value which only the console has. */
  readonly line?: string;
}

type Shim = ShimValues &
  Switching & { readonly scanner?: ScannerInfo; readonly brokenLimits: readonly string[] };

/** For the scanner's channels that are set once. None where the console has no such command, or a limit is broken. */
export function consoleCommands(shim: Shim): ConsoleCommand[] {
  const coil = shim.coils.findIndex(({ kind }) => kind === 'scanner');
  if (!shim.scanner || coil < 0 || shim.brokenLimits.length > 0 || shim.coils[coil].hasToolboxUnits)
    return [];
  const { rows } = consoleTables(shim)[coil];
  if (shim.scanner.basis === 'Siemens') return siemensCommands(rows, shim.scanner.unfittedInUse ?? {});
  return shim.scanner.basis === 'GE' ? geCommands(rows) : [];
}

function siemensCommands(rows: readonly ConsoleRow[], unfitted: ByChannel<number>): ConsoleCommand[] {
  /** A channel that is played, or not fitted, stays as it is. */
  const settingOf = (name: string): { change: number; value?: number } => {
    const row = rows.find((one) => one.name === name);
    if (!row || row.isPlayed) return { change: 0, value: row ? row.inUse : unfitted[name] };
    return { change: row.changes[0], value: row.newValues?.[0] };
  };
  const typed = rows.filter(({ isPlayed }) => !isPlayed).map(({ name }) => name);
  const hasShims = CONSOLE_CHANNELS.some((name) => typed.includes(name));
  if (!hasShims && !typed.includes('f0')) return [];

  const shims = CONSOLE_CHANNELS.map(settingOf);
  const decimals = Math.max(2, ...rows.map((row) => row.decimals));
  const values = shims.flatMap(({ value }) => value ?? []);
  const list = (numbers: readonly number[]): string =>
    numbers.map((value) => fixed(value, decimals)).join(' ');
  const played = rows.filter(({ isPlayed }) => isPlayed).map(({ name }) => name);
  const third = typed.filter(
    (name) => name !== 'f0' && !CONSOLE_CHANNELS.some((channel) => channel === name),
  );
  const others = [
    played.length > 0 ? ` It leaves ${inWords(played)} to the sequence.` : '',
    third.length > 0 ? ` It has no place for ${inWords(third)}, which must be typed.` : '',
  ].join('');
  const shimCommand =
    values.length === shims.length
      ? { remark: `Set the shim, X to XY.${others}`, line: `AdjValidate -shim -set -mp ${list(values)}` }
      : {
          remark: `Add the changes, X to XY, to the field map's shim. Run this once only: each run adds them again.${others}`,
          line: `AdjValidate -shim -set -mp -delta ${list(shims.map(({ change }) => change))}`,
        };

  const frequency = settingOf('f0');
  return [
    ...(hasShims ? [shimCommand] : []),
    { remark: 'Read the transmitter voltage.', line: 'AdjValidate -tra -get' },
    {
      remark:
        'Give that voltage back with "AdjValidate -tra -set", or the scanner may adjust the frequency again.',
    },
    ...(frequency.value === undefined
      ? [
          { remark: 'Read the frequency.', line: 'AdjValidate -fre -get' },
          {
            remark: `Add ${fixed(frequency.change, 0)} Hz to it, and give the sum to "AdjValidate -fre -set".`,
          },
        ]
      : [{ remark: 'Set the frequency.', line: `AdjValidate -fre -set ${fixed(frequency.value, 0)}` }]),
  ];
}

function geCommands(rows: readonly ConsoleRow[]): ConsoleCommand[] {
  const typed = rows.filter(({ isPlayed }) => !isPlayed);
  const [first, second] = [['f0', ...CONSOLE_CHANNELS.slice(0, 3)], CONSOLE_CHANNELS.slice(3)].map((names) =>
    typed.filter(({ name }) => names.includes(name)),
  );
  if (second.length === 0) return [];
  const areKnown = second.every(({ newValues }) => newValues);
  const entries = second.map(
    ({ name, label = name, changes, newValues }) =>
      `${label} ${fixed((areKnown && newValues ? newValues : changes)[0], 0)}`,
  );
  return [
    {
      remark: `These are the ${areKnown ? 'new values' : 'changes'} of the second order, in mA. Whether the command adds to the currents in use or replaces them is not on record: look at the currents before and after.`,
      line: `setNavShimCurrent ${entries.join(' ')}`,
    },
    ...(first.length > 0
      ? [{ remark: `Enter ${inWords(first.map(({ name }) => name))} in Manual Prescan.` }]
      : []),
  ];
}

/** `console_commands.txt`. Remarks are comments to the console's shell, and any stop comes first. */
export function commandsFile(
  commands: readonly ConsoleCommand[],
  vendor: BasisName,
  notices: readonly Notice[],
): string {
  const comment = (text: string): string =>
    `${vendor === 'Siemens' ? 'REM' : '#'} ${text.replace(/[^\p{L}\p{N} .,:;"'()/=+−-]/gu, ' ')}`;
  return [
    ...notices.filter(isStop).map(({ message }) => comment(`STOP: ${message}`)),
    ...commands.flatMap(({ remark, line }) => [comment(remark), ...(line ? [line] : [])]),
    '',
  ].join('\n');
}

/** A number with a true minus sign, and never "−0". */
export function fixed(value: number, decimals: number): string {
  const text = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(text) !== 0 ? `−${text}` : text;
}

/** The same with a plus sign, for a change. */
export function signed(value: number, decimals: number): string {
  return Number(value.toFixed(decimals)) > 0 ? `+${fixed(value, decimals)}` : fixed(value, decimals);
}

/** Two digits or all whole ones, for the end of an axis. */
export function short(value: number): string {
  return fixed(value, Math.abs(value) >= 10 || value === 0 ? 0 : Math.abs(value) >= 1 ? 1 : 2);
}

export function milliseconds(timesS: readonly number[]): string {
  return `${timesS.map((timeS) => +(1000 * timeS).toFixed(3)).join(', ')} ms`;
}

export function dateAndTime(date: Date): string {
  return date.toLocaleString('sv').slice(0, 16);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** With thin spaces between the thousands, for a number as long as a frequency in Hz. */
export function grouped(text: string): string {
  return text.replace(/(?<![.\d])\d{6,}/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, '\u202f'));
}

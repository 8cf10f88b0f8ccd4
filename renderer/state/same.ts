/** Whether two values are the same as JSON, whatever the order of their keys. Shared parts are not looked into. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a) || Array.isArray(b))
    return (
      Array.isArray(a) &&
      Array.isArray(b) &&
      a.length === b.length &&
      a.every((item, n) => isSame(item, b[n]))
    );
  // A file is known by its hash. Its name may hold the patient's, and is then stored in part only.
  return isRecord(a) && isRecord(b) && differingKeys(a, b).every((key) => key === 'name' && 'hash' in a);
}

export function differingKeys(
  a: Readonly<Record<string, unknown>>,
  b: Readonly<Record<string, unknown>>,
): string[] {
  return Object.keys({ ...a, ...b }).filter((key) => !isSame(a[key], b[key]));
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** What BIDS names say about which files go together. */

const stemOf = (path: string): string => /^[^.]*/.exec(path.split(/[\\/]/).at(-1) ?? '')?.[0] ?? '';

function entitiesOf(path: string): Map<string, string> {
  const pairs = stemOf(path)
    .split('_')
    .map((part) => part.split('-'));
  return new Map(pairs.flatMap(([key, ...value]) => (value.length > 0 ? [[key, value.join('-')]] : [])));
}

/** A JSON file applies to every file below it that has its suffix and all its entities. Both names are without extensions. */
export function isInheritedBy(sidecarStem: string, stem: string): boolean {
  const [own, parts] = [sidecarStem.split('_'), stem.split('_')];
  return own.at(-1) === parts.at(-1) && own.every((part) => parts.includes(part));
}

/** How many of a recording's entities a scan's name lacks; Infinity if they name another scan. */
export function distanceInName(recording: string, scan: string): number {
  const ofScan = entitiesOf(scan);
  const unshared = [...entitiesOf(recording)].filter(
    ([key, value]) => key !== 'recording' && ofScan.get(key) !== value,
  );
  return unshared.some(([key]) => key === 'task' || ofScan.has(key)) ? Infinity : unshared.length;
}

import type { ImportGraph } from './graph.ts';

/** One message for each import that closes a circle. */
export function circlesIn(graph: ImportGraph): string[] {
  const faults: string[] = [];
  const done = new Set<string>();
  const follow = (file: string, trail: readonly string[]): void => {
    if (trail.includes(file)) {
      const circle = [...trail.slice(trail.indexOf(file)), file].join(' > ');
      faults.push(`Imports go in a circle: ${circle}. Move what these files share into one below them.`);
    } else if (!done.has(file)) {
      for (const target of new Set(graph.get(file)?.map(({ target }) => target)))
        follow(target, [...trail, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) follow(file, []);
  return faults;
}

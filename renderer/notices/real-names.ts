/** Stored messages name files by their aliases. The screen shows their own names, for as long as those are known. */
import { getContext, setContext } from 'svelte';

type RealNames = () => Readonly<Record<string, string>> | undefined;

const KEY = Symbol('real names');

export function provideRealNames(names: RealNames): void {
  setContext(KEY, names);
}

/** To be called while a component is being made. */
export function realNamer(): (message: string) => string {
  const names = getContext<RealNames | undefined>(KEY);
  return (message) =>
    Object.entries(names?.() ?? {})
      .sort(([a], [b]) => b.length - a.length)
      .reduce((text, [alias, name]) => text.replaceAll(alias, () => name), message);
}

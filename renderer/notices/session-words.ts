/**
 * A stored message as its session shows it. It names files by their aliases and counts slices as files do; the screen
 * shows the files' own names, for as long as those are known, and counts slices as the console does.
 */
import { getContext, setContext } from 'svelte';
import { type Sliced, withSliceNumbers } from '../viewer/slice-numbers.ts';
import { inAppWords } from './wording.ts';

interface Known {
  readonly realNames?: Readonly<Record<string, string>>;
  readonly target?: Sliced;
}

const KEY = Symbol('session words');

export function provideSessionWords(known: () => Known): void {
  setContext(KEY, known);
}

/** To be called while a component is being made. */
export function sessionWording(): (message: string) => string {
  const known = getContext<(() => Known) | undefined>(KEY);
  return (message) => {
    const { realNames = {}, target } = known?.() ?? {};
    return Object.entries(realNames)
      .sort(([a], [b]) => b.length - a.length)
      .reduce(
        (text, [alias, name]) => text.replaceAll(alias, () => name),
        withSliceNumbers(inAppWords(message), target),
      );
  };
}

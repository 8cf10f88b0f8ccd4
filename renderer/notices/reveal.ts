import { tick } from 'svelte';

/** Unfolds the step's control whose label starts with some words, and puts the keyboard there. */
export async function reveal(label: string): Promise<void> {
  await tick();
  const named = [
    ...document.querySelectorAll<HTMLElement>(
      'main :is(label, legend, button, select, input):not(.notices *)',
    ),
  ].find((element) => (element.ariaLabel ?? element.textContent).trim().startsWith(label));
  const control =
    named instanceof HTMLLabelElement
      ? named.control
      : named instanceof HTMLLegendElement
        ? named.parentElement?.querySelector('input')
        : named;
  for (let fold = control?.closest('details'); fold; fold = fold.parentElement?.closest('details'))
    fold.open = true;
  control?.focus();
}

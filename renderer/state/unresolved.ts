/** The fields on screen whose text is not in use, because it was refused or is still in question. */
import { untrack } from 'svelte';
import { SvelteSet } from 'svelte/reactivity';

interface Field {
  readonly label: string;
  readonly input: HTMLElement;
}

const fields = new SvelteSet<Field>();

export const unresolved = {
  /** The label of the field that has waited longest, if any does. Reactive. */
  get label(): string | undefined {
    return [...fields].at(0)?.label;
  },

  /** Lists a field until the function that this returns is called. */
  add(field: Field): () => void {
    untrack(() => fields.add(field));
    return () => void fields.delete(field);
  },

  /** Unfolds that field and gives it the focus. Returns whether there is one. */
  reveal(): boolean {
    const input = [...fields].at(0)?.input;
    if (!input) return false;
    for (let part = input.parentElement; part; part = part.parentElement)
      if (part instanceof HTMLDetailsElement) part.open = true;
    input.focus({ preventScroll: true });
    input.scrollIntoView({ block: 'center' });
    return true;
  },
};

/** As `onclickcapture` of a control, or of what holds several: a click leads to an unresolved field instead. */
export function holdBack(event: Event): void {
  if (!unresolved.reveal()) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** The same for every link to another screen. */
export function holdBackLinks(event: Event): void {
  if (event.target instanceof Element && event.target.closest('a[href^="#"]')) holdBack(event);
}

/** A browser opens it in a new tab, and the desktop shell in its window for the manual. */
export const GUIDE = 'manual/app.html';

/** At the page that the screen's own Help leads to. */
export function openGuideOnF1(event: KeyboardEvent): void {
  if (event.key !== 'F1' || event.repeat) return;
  event.preventDefault();
  window.open(
    document.querySelector<HTMLAnchorElement>('a[aria-keyshortcuts=F1]')?.href ?? GUIDE,
    '_blank',
    'noopener',
  );
}

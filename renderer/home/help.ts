/** A browser opens it in a new tab, and the desktop shell in its window for the manual. */
export const GUIDE = 'manual/app.html';

export function openGuideOnF1(event: KeyboardEvent): void {
  if (event.key !== 'F1' || event.repeat) return;
  event.preventDefault();
  window.open(GUIDE, '_blank', 'noopener');
}

/** An attachment that unfolds a section when it holds the remedy, and never folds it under the operator's hands. */
export function unfoldIf(isNeeded: boolean): (section: HTMLDetailsElement) => void {
  return (section) => {
    if (isNeeded) section.open = true;
  };
}

/** A ref that brings its element into view, as the keyboard moves through a list. */
export function keepInView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
}

/** Rows drawn at a time. A user can have thousands of friends. */
export const ROWS = 100;

/** A ref that brings its element into view, as the keyboard moves through a list. */
export function keepInView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
}

// What is folded away opens over the page, since making room for it would shift the board.

export interface Fold {
  /** The button that opens and closes it. */
  toggle: HTMLElement;
  /** What a press or the focus may go to without closing it. It has the class "open" meanwhile. */
  area: HTMLElement;
  /** Ends the listening for events. */
  signal: AbortSignal;
}

/** It closes as soon as the listener turns to something else, so that it never lies over what they are using. */
export function foldAway({ toggle, area, signal }: Fold): { isOpen(): boolean; setOpen(value: boolean): void } {
  const isOpen = (): boolean => area.classList.contains('open');
  const setOpen = (value: boolean): void => {
    area.classList.toggle('open', value);
    toggle.setAttribute('aria-expanded', String(value));
  };
  const closeIfOutside = (event: Event): void => {
    if (!isOpen() || area.contains(event.target as Node)) return;
    setOpen(false);
    // A press that was meant to dismiss it must not move the slider on which it lands. Buttons still get their click.
    event.stopPropagation();
  };
  const closeOnEscape = ({ key }: KeyboardEvent): void => {
    if (key !== 'Escape' || !isOpen()) return;
    if (area.contains(document.activeElement)) toggle.focus();
    setOpen(false);
  };
  toggle.addEventListener('click', () => setOpen(!isOpen()), { signal });
  document.addEventListener('pointerdown', closeIfOutside, { signal, capture: true });
  document.addEventListener('focusin', closeIfOutside, { signal });
  document.addEventListener('keydown', closeOnEscape, { signal });
  setOpen(false);
  return { isOpen, setOpen };
}

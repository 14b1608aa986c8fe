// A held slider goes by how far the pointer travels, and not by where it is on the track. So whatever moves the track
// under a resting hand, such as a scroll or a resize, changes no score.

type PointerChange = 'pointermove' | 'pointerup' | 'pointercancel' | 'lostpointercapture';

export interface DragHandlers {
  /** In pixels since the last call; upwards is positive. */
  onRise(pixels: number): void;
  /** The browser took the touch for scrolling sideways, so it was no rating. */
  onCancel(): void;
}

/** Follows the pointer that went down on a node, and no other. Gives a controller that is aborted when the drag ends. */
export function followDrag(node: HTMLElement, down: PointerEvent, { onRise, onCancel }: DragHandlers): AbortController {
  const drag = new AbortController();
  const { signal } = drag;
  let lastY: number | undefined = down.clientY;
  // These listen on the window, since a node that is taken off the page is not told that the drag is over.
  const onPointer = (type: PointerChange, handle: (event: PointerEvent) => void): void => {
    const listener = (event: PointerEvent): void => {
      if (event.pointerId === down.pointerId) handle(event);
    };
    addEventListener(type, listener, { signal });
  };
  // A page that is being left is hidden, but keeps the pointer that it has captured.
  const isHidden = (): boolean => node.clientHeight === 0;
  const follow = ({ clientY, pointerType, buttons }: PointerEvent): void => {
    // A context menu or another window can swallow the release of a mouse button.
    const isReleased = pointerType === 'mouse' && buttons === 0;
    if (isReleased || isHidden()) drag.abort();
    else if (lastY !== undefined) onRise(lastY - clientY);
    lastY = clientY;
  };
  // A resize or a zoom may give a resting pointer other coordinates.
  const forgetPlace = (): void => {
    lastY = undefined;
  };

  node.setPointerCapture(down.pointerId);
  onPointer('pointermove', follow);
  onPointer('pointercancel', () => {
    if (!isHidden()) onCancel();
  });
  for (const ending of ['pointerup', 'pointercancel', 'lostpointercapture'] as const)
    onPointer(ending, () => drag.abort());
  addEventListener('resize', forgetPlace, { signal });
  addEventListener('wheel', (wheel) => wheel.preventDefault(), { signal, passive: false });
  return drag;
}

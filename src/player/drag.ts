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
  const onPointer = (type: PointerChange, handle: (y: number) => void): void => {
    const listener = ({ pointerId, clientY }: PointerEvent): void => {
      if (pointerId === down.pointerId) handle(clientY);
    };
    node.addEventListener(type, listener, { signal });
  };
  // A resize or a zoom may give a resting pointer other coordinates.
  const forgetPlace = (): void => {
    lastY = undefined;
  };

  node.setPointerCapture(down.pointerId);
  onPointer('pointermove', (y) => {
    if (lastY !== undefined) onRise(lastY - y);
    lastY = y;
  });
  onPointer('pointercancel', onCancel);
  for (const ending of ['pointerup', 'pointercancel', 'lostpointercapture'] as const)
    onPointer(ending, () => drag.abort());
  addEventListener('resize', forgetPlace, { signal });
  addEventListener('wheel', (wheel) => wheel.preventDefault(), { signal, passive: false });
  return drag;
}

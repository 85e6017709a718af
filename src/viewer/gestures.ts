import type { Vector } from '../maths/vector.ts';
import { minus, norm } from '../maths/vector.ts';

/** Dragging, the wheel and pinching, in an element's own pixels. */

export interface Gestures {
  drag(from: Vector, to: Vector, start: Vector): void;
  zoom(factor: number, about: Vector): void;
  hover(at: Vector): void;
}

export function listenForGestures(target: HTMLElement, { drag, zoom, hover }: Gestures): void {
  const down = new Map<number, { start: Vector; last: Vector }>();
  const placeOf = ({ clientX, clientY }: MouseEvent): Vector => {
    const { left, top } = target.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  target.onpointerdown = (event) => {
    target.setPointerCapture(event.pointerId);
    down.set(event.pointerId, { start: placeOf(event), last: placeOf(event) });
    hover(placeOf(event));
  };
  target.onpointerup = ({ pointerId }) => down.delete(pointerId);
  target.onpointercancel = target.onpointerup;
  target.onpointermove = (event) => {
    const [at, pointer] = [placeOf(event), down.get(event.pointerId)];
    const other = [...down.values()].find((known) => known !== pointer);
    if (!pointer) return hover(at);
    if (other) zoom(norm(minus(at, other.last)) / norm(minus(pointer.last, other.last)), other.last);
    else drag(pointer.last, at, pointer.start);
    pointer.last = at;
  };
  target.onwheel = (event) => {
    event.preventDefault();
    zoom(Math.exp(-Math.max(-200, Math.min(200, event.deltaY * (event.deltaMode ? 30 : 1))) / 400), placeOf(event));
  };
}

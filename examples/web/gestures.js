// Turns a mouse, a pen or fingers into a few gestures. Points are in CSS pixels.

/** @typedef {import('./protocol').Point} Point */

/**
 * @typedef {object} Listener
 * @property {(at: Point, isSecondary: boolean) => void} tap
 * @property {(start: Point, last: Point, at: Point) => void} drag
 * @property {(start: Point, at: Point | null) => void} release With null if the drag is given up.
 * @property {(from: Point, to: Point, factor: number) => void} look
 */

/** A press that strays no further is a tap. */
const MOUSE_SLOP = 5;
const FINGER_SLOP = 12;

/** @param {Point} a @param {Point} b */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
/** @param {Point} a @param {Point} b */
const between = (a, b) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

export class Gestures {
    /** @param {HTMLElement} surface @param {Listener} listener */
    constructor(surface, listener) {
        this.surface = surface;
        this.listener = listener;
        /** @type {Map<number, Point>} Where each pointer that is down was last heeded. */
        this.pointers = new Map();
        /** @type {'pressed' | 'dragging' | 'looking'} */
        this.phase = 'pressed';
        this.start = { x: 0, y: 0 };
        this.isSecondary = false;

        surface.addEventListener('pointerdown', (event) => this.press(event));
        surface.addEventListener('pointermove', (event) => this.move(event));
        surface.addEventListener('pointerup', (event) => this.lift(event));
        surface.addEventListener('pointercancel', (event) => this.lift(event));
        surface.addEventListener('wheel', (event) => this.scroll(event), { passive: false });
        surface.addEventListener('contextmenu', (event) => event.preventDefault());
    }

    /** @param {MouseEvent} event */
    locate(event) {
        const { left, top } = this.surface.getBoundingClientRect();
        return { x: event.clientX - left, y: event.clientY - top };
    }

    /** @param {PointerEvent} event */
    press(event) {
        this.surface.setPointerCapture(event.pointerId);
        this.pointers.set(event.pointerId, this.locate(event));
        if (this.pointers.size === 1) {
            this.start = this.locate(event);
            this.isSecondary = event.button !== 0;
            this.phase = event.button === 1 ? 'looking' : 'pressed';
            return;
        }
        if (this.phase === 'dragging') {
            this.listener.release(this.start, null);
        }
        this.phase = 'looking';
    }

    /** @param {PointerEvent} event */
    move(event) {
        const last = this.pointers.get(event.pointerId);
        const at = this.locate(event);
        const slop = event.pointerType === 'mouse' ? MOUSE_SLOP : FINGER_SLOP;
        if (last === undefined || (this.phase === 'pressed' && distance(last, at) <= slop)) {
            return;
        }
        if (this.phase === 'pressed') {
            this.phase = this.isSecondary ? 'looking' : 'dragging';
        }
        this.pointers.set(event.pointerId, at);
        const other = [...this.pointers.values()].find((point) => point !== at);
        if (this.phase === 'dragging') {
            this.listener.drag(this.start, last, at);
        } else if (other === undefined) {
            this.listener.look(last, at, 1);
        } else {
            const factor = Math.max(distance(at, other), 1) / Math.max(distance(last, other), 1);
            this.listener.look(between(last, other), between(at, other), factor);
        }
    }

    /** @param {PointerEvent} event */
    lift(event) {
        const isMeant = event.type === 'pointerup';
        if (!this.pointers.delete(event.pointerId)) {
            return;
        }
        if (this.phase === 'dragging') {
            this.listener.release(this.start, isMeant ? this.locate(event) : null);
        } else if (this.phase === 'pressed' && isMeant) {
            this.listener.tap(this.start, this.isSecondary);
        }
    }

    /**
     * A pinch on a trackpad comes as small steps, with the control key.
     * @param {WheelEvent} event
     */
    scroll(event) {
        event.preventDefault();
        const at = this.locate(event);
        const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
        const steps = Math.max(-1, Math.min(1, pixels / (event.ctrlKey ? 30 : 120)));
        this.listener.look(at, at, 1.3 ** -steps);
    }
}

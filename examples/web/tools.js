// What a gesture on the map does, with the tool in hand.
import { clamp } from './camera.js';
import { element } from './dom.js';

/** @typedef {import('./protocol').Point} Point */
/** @typedef {import('./gestures.js').Listener} Listener */

/** In pixels. */
const WALL_RADIUS = 4;
const ERASER_RADIUS = 16;
const PICK_RADIUS = 28;

/** @implements {Listener} */
export class Tools {
    /**
     * @param {import('./camera.js').Camera} camera @param {import('./protocol').Overlays} overlays
     * @param {(action: import('./protocol').Action) => void} act
     */
    constructor(camera, overlays, act) {
        this.camera = camera;
        this.overlays = overlays;
        this.act = act;
        /** One of command, wall, erase and pan. */
        this.current = 'command';
        this.hasSelection = false;
        this.box = element('#box', HTMLElement);
        this.ripple = element('#ripple', HTMLElement);
    }

    /** @param {Point} from @param {Point} to Both are on the map. */
    select(from, to) {
        this.act({ kind: 'select', from, to, heedsFog: this.overlays.fog });
    }

    selectAll() {
        this.select({ x: 0, y: 0 }, { x: this.camera.map.width, y: this.camera.map.height });
    }

    selectNone() {
        this.select({ x: -1e6, y: -1e6 }, { x: -1e6, y: -1e6 });
    }

    /** @param {Point} at */
    order(at) {
        const { x, y } = this.camera.toMap(at);
        const { width, height } = this.camera.map;
        const to = { x: clamp(x, 0.5, width - 0.5), y: clamp(y, 0.5, height - 0.5) };
        this.act({ kind: 'move', to });
        Object.assign(this.ripple.style, { left: `${at.x}px`, top: `${at.y}px` });
        this.ripple.animate({ opacity: [1, 0], transform: ['scale(1)', 'scale(0.15)'] }, 600);
    }

    /**
     * No wall is so thin that it has gaps.
     * @param {Point} from @param {Point} to
     */
    paint(from, to) {
        const isWall = this.current === 'wall';
        const radius = Math.max((isWall ? WALL_RADIUS : ERASER_RADIUS) / this.camera.zoom, 1);
        this.act({
            kind: 'paint', from: this.camera.toMap(from), to: this.camera.toMap(to), radius, isWall,
        });
    }

    /** @type {Listener['tap']} */
    tap(at, isSecondary) {
        if (this.hasSelection && (isSecondary || this.current === 'command')) {
            this.order(at);
        } else if (this.current === 'command') {
            this.select(this.camera.toMap({ x: at.x - PICK_RADIUS, y: at.y - PICK_RADIUS }),
                this.camera.toMap({ x: at.x + PICK_RADIUS, y: at.y + PICK_RADIUS }));
        } else if (this.current !== 'pan' && !isSecondary) {
            this.paint(at, at);
        }
    }

    /** @type {Listener['drag']} */
    drag(start, last, at) {
        if (this.current === 'pan') {
            this.look(last, at, 1);
        } else if (this.current === 'command') {
            this.box.hidden = false;
            Object.assign(this.box.style, {
                left: `${Math.min(start.x, at.x)}px`,
                top: `${Math.min(start.y, at.y)}px`,
                width: `${Math.abs(start.x - at.x)}px`,
                height: `${Math.abs(start.y - at.y)}px`,
            });
        } else {
            this.paint(last, at);
        }
    }

    /** @type {Listener['release']} */
    release(start, at) {
        this.box.hidden = true;
        if (this.current === 'command' && at !== null) {
            this.select(this.camera.toMap(start), this.camera.toMap(at));
        }
    }

    /** @type {Listener['look']} */
    look(from, to, factor) {
        this.camera.move(from, to, factor);
    }
}

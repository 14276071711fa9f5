// Which part of the map is on screen. Screen positions are in CSS pixels from the canvas's corner.

/** @typedef {import('./protocol').Point} Point */

const CLOSEST_ZOOM = 28;
const ARROW_PIXELS = 26;

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
    return Math.min(Math.max(value, low), high);
}

export class Camera {
    constructor() {
        this.screen = { width: 1, height: 1 };
        this.map = { width: 1, height: 1 };
        this.centre = { x: 0, y: 0 };
        /** In pixels a cell. */
        this.zoom = 1;
    }

    /** @param {Point} pixel */
    toMap({ x, y }) {
        return {
            x: this.centre.x + (x - this.screen.width / 2) / this.zoom,
            y: this.centre.y + (y - this.screen.height / 2) / this.zoom,
        };
    }

    /** The zooms at which the map's width and its height just fit. */
    get fits() {
        return [this.screen.width / this.map.width, this.screen.height / this.map.height];
    }

    /**
     * Shows the middle of the map, and no closer than fills the screen.
     * @param {number[]} shares of its width and its height that must show
     */
    frame(shares) {
        const zooms = this.fits.map((fit, axis) => fit / Number(shares[axis]));
        this.centre = { x: this.map.width / 2, y: this.map.height / 2 };
        this.zoom = Math.min(...zooms, Math.max(...this.fits));
    }

    /**
     * Zooms, and brings the place that was under one pixel to another.
     * @param {Point} from @param {Point} to @param {number} factor
     */
    move(from, to, factor) {
        const held = this.toMap(from);
        const widest = 0.9 * Math.min(...this.fits);
        this.zoom = clamp(this.zoom * factor, widest, Math.max(CLOSEST_ZOOM, widest));
        const under = this.toMap(to);
        this.centre = {
            x: clamp(this.centre.x + held.x - under.x, 0, this.map.width),
            y: clamp(this.centre.y + held.y - under.y, 0, this.map.height),
        };
    }

    /** The cells on screen. They start on a multiple of the spacing, so that arrows stay put. */
    get visible() {
        const arrowSpacing = Math.ceil(ARROW_PIXELS / this.zoom);
        const low = this.toMap({ x: 0, y: 0 });
        const high = this.toMap({ x: this.screen.width, y: this.screen.height });
        const x = Math.max(Math.floor(low.x / arrowSpacing), 0) * arrowSpacing;
        const y = Math.max(Math.floor(low.y / arrowSpacing), 0) * arrowSpacing;
        const width = Math.ceil(high.x) + arrowSpacing - x;
        const height = Math.ceil(high.y) + arrowSpacing - y;
        return { area: { x, y, width, height }, arrowSpacing };
    }
}

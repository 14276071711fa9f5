// The figures at the top of the page, and a chart of recent ticks.
import { element, setText } from './dom.js';
import { TICK_MILLISECONDS } from './session.js';

const SAMPLES = 60;
const REFRESH_MILLISECONDS = 500;

/** @param {number[]} values */
function median(values) {
    return [...values].sort((a, b) => a - b)[values.length >> 1] || 0;
}

export class Meter {
    constructor() {
        /** @type {number[]} */
        this.ticks = [];
        this.drawings = 0;
        this.refreshedAt = 0;
    }

    /** @param {import('./protocol').Frame} frame */
    noteFrame({ figures, layers, ticks, milliseconds }) {
        this.ticks = layers.relief ? [] : this.ticks.slice(1 - SAMPLES);
        if (ticks > 0) {
            this.ticks.push(milliseconds / ticks);
        }
        setText('#units', figures.units.toLocaleString('en'));
        const seconds = Math.floor(figures.tick * TICK_MILLISECONDS / 1000);
        setText('#clock', `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`);
    }

    /** @param {number} now @param {boolean} isPaused */
    noteDrawing(now, isPaused) {
        this.drawings++;
        if (now - this.refreshedAt < REFRESH_MILLISECONDS) {
            return;
        }
        const rate = 1000 * this.drawings / (now - this.refreshedAt);
        setText('#rate', isPaused ? '–' : rate.toFixed(0));
        setText('#cost', this.ticks.length > 0 ? `${median(this.ticks).toFixed(1)} ms` : '–');
        // The top of the chart is all the time that a tick may take.
        const bars = this.ticks.map((cost, index) =>
            `M${index + 0.5} 1v${-Math.max(cost / TICK_MILLISECONDS, 0.03).toFixed(3)}`);
        element('#chart path', SVGPathElement).setAttribute('d', bars.join(''));
        this.drawings = 0;
        this.refreshedAt = now;
    }
}

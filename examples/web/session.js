// The page's side of the worker. It keeps one frame in hand beyond the one on screen, so units
// glide however long a tick takes, up to the tick's own length.

/** @typedef {import('./protocol').Frame} Frame */
/** @typedef {import('./protocol').Reply} Reply */

export const TICK_MILLISECONDS = 50;
/** A slow machine plays slowly, rather than fall ever further behind. */
const MOST_TICKS_A_FRAME = 4;

export class Session {
    /** @param {string} url of the worker @param {(reply: Exclude<Reply, Frame>) => void} onNews */
    constructor(url, onNews) {
        this.worker = new Worker(url);
        this.worker.onmessage = (/** @type {MessageEvent<Reply>} */ { data }) => {
            if (data.kind === 'frame') {
                this.nextFrame = data;
                this.isWaiting = false;
                return;
            }
            if (data.kind === 'opened') {
                this.nextFrame = null;
                this.hasStage = this.isStale = true;
            } else if (data.kind === 'crashed') {
                this.worker.terminate();
                this.worker.onmessage = null;
                this.hasStage = false;
            }
            onNews(data);
        };
        /** @type {Frame | null} */
        this.nextFrame = null;
        this.hasStage = false;
        this.isWaiting = false;
        /** Even a paused game needs a new frame. */
        this.isStale = false;
        /** The time for which the frame on screen has been shown, in ticks. */
        this.age = 1;
    }

    /** @param {import('./protocol').Call} call */
    post(call) {
        if (this.hasStage || call.kind === 'open') {
            this.worker.postMessage(call);
            this.isStale = call.kind !== 'advance';
        }
    }

    /** Whether a newer frame is on its way. */
    get isBusy() {
        return this.isWaiting || this.nextFrame !== null;
    }

    /** How far units are through the last tick, from 0 to 1. */
    get blend() {
        return Math.min(this.age, 1);
    }

    /**
     * Call it before each drawing. Gives a new frame if one is due.
     * @param {number} milliseconds since the last call @param {boolean} isPaused
     * @param {import('./protocol').View} view
     */
    update(milliseconds, isPaused, view) {
        this.age = isPaused ? 1 :
            Math.min(this.age + milliseconds / TICK_MILLISECONDS, MOST_TICKS_A_FRAME);
        const frame = this.age >= 1 ? this.nextFrame : null;
        const ticks = isPaused ? 0 : Math.max(Math.floor(this.age), 1);
        if (frame !== null) {
            this.nextFrame = null;
            this.age = isPaused ? 1 : this.age % 1;
        }
        if (this.hasStage && !this.isBusy && (ticks > 0 || this.isStale)) {
            this.isWaiting = true;
            this.post({ kind: 'advance', ticks, view });
        }
        return frame;
    }
}

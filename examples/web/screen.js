// The canvas: its size, when it needs drawing, and its return after the browser takes WebGL away.
import { Renderer } from './renderer.js';

/** More pixels than this cost more than they show. */
const MOST_DENSITY = 2;

export class Screen {
    /** @param {HTMLCanvasElement} canvas @param {import('./camera.js').Camera} camera */
    constructor(canvas, camera) {
        const gl = canvas.getContext('webgl2', { antialias: false, depth: false });
        if (gl === null) {
            throw new Error('This page needs WebGL 2, which this browser does not offer.');
        }
        this.canvas = canvas;
        this.camera = camera;
        this.renderer = new Renderer(gl);
        /** @type {import('./protocol').Frame | null} The last, with the latest of every layer. */
        this.frame = null;
        /** What was last drawn, so that a still picture costs nothing. */
        this.drawn = '';

        canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
        canvas.addEventListener('webglcontextrestored', () => {
            this.renderer = new Renderer(gl);
            if (this.frame !== null) {
                this.show(this.frame);
            }
        });
    }

    /** @param {import('./protocol').Frame} frame */
    show(frame) {
        const kept = this.frame === null || frame.layers.relief ? {} : this.frame.layers;
        this.frame = { ...frame, layers: { ...kept, ...frame.layers } };
        this.renderer.upload(frame);
        this.drawn = '';
    }

    measure() {
        const { canvas } = this;
        const density = Math.min(devicePixelRatio, MOST_DENSITY);
        const width = Math.max(canvas.clientWidth, 1);
        const height = Math.max(canvas.clientHeight, 1);
        const pixels = { width: Math.ceil(width * density), height: Math.ceil(height * density) };
        this.camera.screen = { width, height };
        if (canvas.width !== pixels.width || canvas.height !== pixels.height) {
            Object.assign(canvas, pixels);
            this.drawn = '';
        }
    }

    /** @param {import('./protocol').Overlays} overlays @param {number} blend */
    draw(overlays, blend) {
        const wanted = JSON.stringify([this.camera, overlays, blend]);
        if (this.frame !== null && this.drawn !== wanted) {
            this.renderer.draw(this.camera, overlays, blend);
            this.drawn = wanted;
        }
    }
}

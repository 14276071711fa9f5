// Ties the parts together, and runs the loop of frames.
import { Camera } from './camera.js';
import { showHint, showNotice } from './captions.js';
import { element, elements, setText } from './dom.js';
import { Gestures } from './gestures.js';
import { Meter } from './meter.js';
import { Screen } from './screen.js';
import { Session } from './session.js';
import { Tools } from './tools.js';

/** @typedef {import('./protocol').Source} Source */

/**
 * The button that holds a source's settings.
 * @param {Source} source
 */
function buttonOf(source) {
    return element('scene' in source ? `[data-scene=${source.scene}]` : '#own', HTMLElement);
}

export class App {
    constructor() {
        const canvas = element('canvas', HTMLCanvasElement);
        const script = element('#worker', HTMLScriptElement).text;
        this.workerUrl = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
        this.session = new Session(this.workerUrl, (news) => this.hear(news));
        this.camera = new Camera();
        this.screen = new Screen(canvas, this.camera);
        this.meter = new Meter();
        this.overlays = { field: false, portals: false, holdUps: false, fog: false };
        this.tools = new Tools(this.camera, this.overlays, (action) => this.session.post(action));
        this.gestures = new Gestures(canvas, this.tools);
        /** @type {Source} What is playing, */
        this.source = { scene: 'armies' };
        /** @type {Source} and what was last asked for. */
        this.wanted = this.source;
        this.isPaused = false;
        this.lastView = '';
        this.lastTime = 0;
    }

    /** @param {Source} source */
    open(source) {
        const units = buttonOf(source).dataset.units || element('#army', HTMLSelectElement).value;
        showNotice('');
        this.wanted = source;
        document.body.classList.add('loading');
        this.session.post({ kind: 'open', source, units: Number(units) });
    }

    /** @param {Exclude<import('./protocol').Reply, import('./protocol').Frame>} news */
    hear(news) {
        if (news.kind === 'opened') {
            this.source = news.source;
            showNotice(news.notes);
            return;
        }
        document.body.classList.remove('loading');
        if (news.kind === 'crashed') {
            this.session = new Session(this.workerUrl, (later) => this.hear(later));
            showNotice(`The game has stopped (${news.reason}). Choose a scene to start again.`);
        } else if (news.needsEncoding && 'file' in news.source) {
            const { name } = news.source.file;
            showNotice(`${name} is in colour. How does it hold its heights?`, true);
        } else {
            showNotice(news.reason);
        }
    }

    /** @param {string} tool */
    pickTool(tool) {
        this.tools.current = document.body.dataset.tool = tool;
        for (const button of elements('button[data-tool]', HTMLButtonElement)) {
            button.setAttribute('aria-pressed', String(button.dataset.tool === tool));
        }
        if (this.screen.frame !== null) {
            showHint(tool, this.screen.frame.figures);
        }
    }

    /** @param {import('./protocol').Figures} figures of a new map */
    begin({ width, height, isWatched }) {
        const chosen = buttonOf(this.source);
        for (const button of elements('nav button', HTMLButtonElement)) {
            button.setAttribute('aria-pressed', String(button === chosen));
        }
        for (const button of elements('[data-commands]', HTMLButtonElement)) {
            button.disabled = isWatched;
        }
        element('#army', HTMLSelectElement).hidden = 'units' in chosen.dataset;
        setText('#about', 'file' in this.source ?
            `${this.source.file.name}, on ${width} × ${height} cells.` : chosen.title);
        this.camera.map = { width, height };
        this.camera.frame(String(chosen.dataset.view).split(' ').map(Number));
        this.pickTool(isWatched ? 'pan' : 'command');
        document.body.classList.remove('loading');
    }

    /** @param {import('./protocol').Frame} frame */
    show(frame) {
        this.screen.show(frame);
        if (frame.layers.relief) {
            this.begin(frame.figures);
        }
        this.meter.noteFrame(frame);
        this.tools.hasSelection = frame.figures.selected > 0;
        showHint(this.tools.current, frame.figures);
    }

    /** @param {number} now */
    animate(now) {
        requestAnimationFrame((later) => this.animate(later));
        this.screen.measure();
        const view = { overlays: this.overlays, ...this.camera.visible };
        if (this.lastView !== JSON.stringify(view)) {
            this.lastView = JSON.stringify(view);
            this.session.isStale = true;
        }
        const frame = this.session.update(now - this.lastTime, this.isPaused, view);
        this.lastTime = now;
        if (frame !== null) {
            this.show(frame);
        }
        this.screen.draw(this.overlays, this.session.blend);
        this.screen.canvas.setAttribute('aria-busy', String(this.session.isBusy));
        this.meter.noteDrawing(now, this.isPaused);
    }
}

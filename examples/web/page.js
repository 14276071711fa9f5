// Starts the page, and wires up its buttons, keys and dropped files.
import { App } from './app.js';
import { showLegend, showNotice } from './captions.js';
import { element, elements } from './dom.js';

/** @param {string} selector @param {(button: HTMLButtonElement) => void} respond */
function onClick(selector, respond) {
    for (const button of elements(selector, HTMLButtonElement)) {
        button.addEventListener('click', (event) => {
            // Or the next shortcut would put a focus ring on it.
            if (event.detail > 0) {
                button.blur();
            }
            respond(button);
        });
    }
}

/**
 * Returns whether it is now pressed.
 * @param {HTMLButtonElement} button
 */
function toggle(button) {
    const isPressed = button.getAttribute('aria-pressed') !== 'true';
    button.setAttribute('aria-pressed', String(isPressed));
    return isPressed;
}

/** @param {App} app */
function wireButtons(app) {
    onClick('[data-scene]', ({ dataset }) => app.open({ scene: String(dataset.scene) }));
    onClick('button[data-tool]', ({ dataset }) => app.pickTool(String(dataset.tool)));
    onClick('[data-overlay]', (button) => {
        Object.assign(app.overlays, { [String(button.dataset.overlay)]: toggle(button) });
        showLegend(button);
    });
    onClick('[data-zoom]', ({ dataset }) => {
        const middle = { x: app.camera.screen.width / 2, y: app.camera.screen.height / 2 };
        app.camera.move(middle, middle, Number(dataset.zoom));
    });
    onClick('#fit', () => app.camera.frame([1, 1]));
    onClick('#pause', (button) => { app.isPaused = toggle(button); });
    onClick('#select-all', () => app.tools.selectAll());
    onClick('#select-none', () => app.tools.selectNone());
    onClick('#dismiss', () => showNotice(''));
    element('#army', HTMLSelectElement).addEventListener('change', () => app.open(app.source));
}

/**
 * A key presses the button that names it.
 * @param {KeyboardEvent} event
 */
function pressKey(event) {
    const [button] = elements(`[aria-keyshortcuts="${CSS.escape(event.key)}" i]`, HTMLElement);
    if (button && !button.hidden && !(event.ctrlKey || event.metaKey || event.altKey) &&
        !(event.target instanceof HTMLSelectElement)) {
        button.click();
    }
}

/** @param {App} app */
function wireFiles(app) {
    const picker = element('#picker', HTMLInputElement);
    const openFirst = (/** @type {FileList | null} */ files) => {
        const file = files && files[0];
        if (file) {
            app.open({ file, encoding: 0 });
        } else {
            showNotice('That was not a file.');
        }
    };
    onClick('#own', () => picker.click());
    picker.addEventListener('change', () => {
        openFirst(picker.files);
        picker.value = '';
    });
    onClick('[data-encoding]', ({ dataset }) => {
        app.open({ ...app.wanted, encoding: Number(dataset.encoding) });
    });
    // The veil covers the window, so it alone need be told when a drag leaves.
    const veil = element('#veil', HTMLElement);
    addEventListener('dragenter', () => { veil.hidden = false; });
    veil.addEventListener('dragleave', () => { veil.hidden = true; });
    addEventListener('dragover', (event) => event.preventDefault());
    addEventListener('drop', (event) => {
        event.preventDefault();
        veil.hidden = true;
        openFirst(event.dataTransfer && event.dataTransfer.files);
    });
}

function start() {
    const app = new App();
    wireButtons(app);
    wireFiles(app);
    addEventListener('keydown', pressKey);
    if (location.hash === '#paused' || matchMedia('(prefers-reduced-motion)').matches) {
        element('#pause', HTMLButtonElement).click();
    }
    app.open(app.source);
    app.animate(0);
}

try {
    start();
} catch (error) {
    document.body.classList.remove('loading');
    showNotice(error instanceof Error ? error.message : String(error));
}

// Plays the game off the page's thread, so that a slow tick never holds up a frame.

/** @typedef {import('./protocol').Library} Library */
/** @typedef {import('./protocol').Call} Call */
/** @typedef {import('./protocol').Reply} Reply */

/** @type {import('./protocol').LayerName[]} In the order of stage.h, as are the overlays' bits. */
const LAYERS = ['units', 'lines', 'relief', 'cover', 'scenery', 'costs', 'light'];
const MOST_FILE_MEGABYTES = 256;

let stage = 0;
let complaint = '';

/** @param {Reply} reply @param {ArrayBuffer[]} transfer */
function send(reply, transfer = []) {
    self.postMessage(reply, { transfer });
}

/**
 * The library reads by path, so the file goes into emscripten's memory under its own name.
 * @param {Library} library @param {{file: File, encoding: number}} source @param {number} units
 * @returns {Promise<number | {reason: string, needsEncoding: boolean}>}
 */
async function openFile(library, { file, encoding }, units) {
    const path = file.name;
    if (file.size > MOST_FILE_MEGABYTES * 2 ** 20) {
        const reason = `${path}: this page reads files of up to ${MOST_FILE_MEGABYTES} MB`;
        return { reason, needsEncoding: false };
    }
    try {
        library.FS.writeFile(path, new Uint8Array(await file.arrayBuffer()));
    } catch (_) {
        return { reason: `${path}: it could not be read as a file`, needsEncoding: false };
    }
    const result = library.ccall(
        'stage_open_map', 'number', ['string', 'number', 'number'], [path, encoding, units]) || {
        reason: library.UTF8ToString(library._stage_message()),
        needsEncoding: encoding === 0 &&
            library.ccall('stage_needs_encoding', 'number', ['string'], [path]) !== 0,
    };
    library.FS.unlink(path);
    return result;
}

/** @param {Library} library @param {import('./protocol').Source} source @param {number} units */
async function openStage(library, source, units) {
    const result = 'file' in source ? await openFile(library, source, units) :
        library.ccall('stage_open_scene', 'number', ['string', 'number'], [source.scene, units]) ||
            { reason: `There is no scene named ${source.scene}`, needsEncoding: false };
    if (typeof result !== 'number') {
        send({ kind: 'refused', source, ...result });
        return;
    }
    if (stage !== 0) {
        library._stage_close(stage);
    }
    stage = result;
    const notes = 'file' in source ? library.UTF8ToString(library._stage_message()) : '';
    send({ kind: 'opened', source, notes });
}

/** @param {Library} library @param {number} ticks @param {import('./protocol').View} view */
function advance(library, ticks, { overlays, area, arrowSpacing }) {
    const start = performance.now();
    for (let tick = 0; tick < ticks; tick++) {
        library._stage_tick(stage);
    }
    const milliseconds = performance.now() - start;
    const bits = Number(overlays.field) | Number(overlays.portals) << 1 | Number(overlays.fog) << 2;
    const figures = JSON.parse(library.UTF8ToString(library._stage_compose(
        stage, bits, area.x, area.y, area.width, area.height, arrowSpacing)));
    /** @type {import('./protocol').Frame['layers']} */
    const layers = {};
    LAYERS.forEach((name, kind) => {
        const bytes = library._stage_take_layer(stage, kind);
        if (bytes !== 0) {
            const end = bytes + library._stage_layer_size(stage, kind);
            layers[name] = library.HEAPU8.slice(bytes, end).buffer;
        }
    });
    send({ kind: 'frame', figures, layers, ticks, milliseconds }, Object.values(layers));
}

/** @param {Library} library @param {Call} call */
async function serve(library, call) {
    if (call.kind === 'open') {
        await openStage(library, call.source, call.units);
    } else if (call.kind === 'advance') {
        advance(library, call.ticks, call.view);
    } else if (call.kind === 'move') {
        library._stage_move(stage, call.to.x, call.to.y);
    } else if (call.kind === 'select') {
        const { from, to, heedsFog } = call;
        library._stage_select(stage, from.x, from.y, to.x, to.y, Number(heedsFog));
    } else {
        const { from, to, radius, isWall } = call;
        library._stage_paint(stage, from.x, from.y, to.x, to.y, radius, Number(isWall));
    }
}

// Calls are served one at a time, in order. After a failure none is.
let queue = loadLibrary({ printErr: (line) => { complaint = line; } });
self.onmessage = (/** @type {MessageEvent<Call>} */ { data }) => {
    queue = queue.then(async (library) => {
        await serve(library, data);
        return library;
    });
    queue.catch((error) => send({ kind: 'crashed', reason: complaint || String(error) }));
};

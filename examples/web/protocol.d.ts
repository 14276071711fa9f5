// The messages between the page and its worker. Positions and lengths are in cells.

export interface Point {
    x: number;
    y: number;
}

export interface Overlays {
    field: boolean;
    portals: boolean;
    holdUps: boolean;
    fog: boolean;
}

/** What is on screen. */
export interface View {
    overlays: Overlays;
    area: { x: number; y: number; width: number; height: number };
    arrowSpacing: number;
}

/** `encoding` is a throng_encoding. */
export type Source = { scene: string } | { file: File; encoding: number };

export type Action =
    | { kind: 'select'; from: Point; to: Point; heedsFog: boolean }
    | { kind: 'move'; to: Point }
    | { kind: 'paint'; from: Point; to: Point; radius: number; isWall: boolean };

export type Call =
    | Action
    | { kind: 'open'; source: Source; units: number }
    | { kind: 'advance'; ticks: number; view: View };

export interface Figures {
    width: number;
    height: number;
    tick: number;
    units: number;
    selected: number;
    /** The game plays itself, and takes no orders. */
    isWatched: boolean;
}

export type LayerName = 'units' | 'lines' | 'relief' | 'cover' | 'scenery' | 'costs' | 'light';

export interface Frame {
    kind: 'frame';
    figures: Figures;
    /** Those that have changed; see stage.h. A map's first frame alone has its relief. */
    layers: Partial<Record<LayerName, ArrayBuffer>>;
    ticks: number;
    /** For all those ticks. */
    milliseconds: number;
}

export type Reply =
    | Frame
    | { kind: 'opened'; source: Source; notes: string }
    | { kind: 'refused'; source: Source; reason: string; needsEncoding: boolean }
    | { kind: 'crashed'; reason: string };

/** What emscripten makes of stage.h. Pointers and booleans are numbers. */
export interface Library {
    HEAPU8: Uint8Array;
    UTF8ToString(text: number): string;
    ccall(name: string, result: 'number', types: string[], values: (string | number)[]): number;
    FS: { writeFile(path: string, bytes: Uint8Array): void; unlink(path: string): void };
    _stage_message(): number;
    _stage_close(stage: number): void;
    _stage_tick(stage: number): void;
    _stage_select(
        stage: number, x: number, y: number, toX: number, toY: number, heedsFog: number): void;
    _stage_move(stage: number, x: number, y: number): void;
    _stage_paint(
        stage: number, x: number, y: number, toX: number, toY: number, radius: number,
        isWall: number): void;
    _stage_compose(
        stage: number, overlays: number, x: number, y: number, width: number, height: number,
        arrowSpacing: number): number;
    _stage_take_layer(stage: number, kind: number): number;
    _stage_layer_size(stage: number, kind: number): number;
}

declare global {
    function loadLibrary(options: { printErr(line: string): void }): Promise<Library>;
}

// Draws frames with WebGL 2. The ground is costly to shade, so it is kept until it changes.
import { made, Program } from './gl.js';
import fogSource from './shaders/fog.glsl';
import groundSource from './shaders/ground.glsl';
import linesSource from './shaders/lines.glsl';
import unitsSource from './shaders/units.glsl';

/** The layers with an item for each cell. Each keeps the texture unit of its place here. */
const SHEETS = /** @type {const} */ ([
    { name: 'relief', stored: 'RGBA16F', format: 'RGBA', type: 'FLOAT', filter: 'LINEAR' },
    { name: 'cover', stored: 'RGBA8', format: 'RGBA', type: 'UNSIGNED_BYTE', filter: 'LINEAR' },
    { name: 'scenery', stored: 'RGBA8', format: 'RGBA', type: 'UNSIGNED_BYTE', filter: 'NEAREST' },
    { name: 'costs', stored: 'R32F', format: 'RED', type: 'FLOAT', filter: 'NEAREST' },
    { name: 'light', stored: 'R8', format: 'RED', type: 'UNSIGNED_BYTE', filter: 'LINEAR' },
]);

export class Renderer {
    /** @param {WebGL2RenderingContext} gl */
    constructor(gl) {
        this.gl = gl;
        this.ground = new Program(gl, groundSource);
        this.fog = new Program(gl, fogSource);
        this.units = new Program(gl, unitsSource).layOut(28, 0, [
            ['step_taken', 4, gl.FLOAT, 0],
            ['radius', 1, gl.FLOAT, 16],
            ['colour', 4, gl.UNSIGNED_BYTE, 20],
            ['marks', 2, gl.UNSIGNED_BYTE, 24],
        ]);
        this.lines = new Program(gl, linesSource).layOut(20, 1, [
            ['ends', 4, gl.FLOAT, 0],
            ['colour', 4, gl.UNSIGNED_BYTE, 16],
        ]);
        SHEETS.forEach(({ name, filter }, unit) => {
            gl.activeTexture(gl.TEXTURE0 + unit);
            gl.bindTexture(gl.TEXTURE_2D, made(gl.createTexture()));
            gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl[filter]);
            gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl[filter]);
            gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
            gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
            this.ground.bindSampler(name, unit);
            this.fog.bindSampler(name, unit);
        });
        gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
        gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
        this.backdrop = made(gl.createFramebuffer());
        this.backdropPixels = made(gl.createRenderbuffer());
        /** The uniforms with which the backdrop was drawn; empty if its layers have changed. */
        this.backdropKey = '';
        this.backdropSize = '';
    }

    /** @param {Pick<import('./protocol').Frame, 'figures' | 'layers'>} frame */
    upload({ figures, layers }) {
        const { gl } = this;
        SHEETS.forEach(({ name, stored, format, type }, unit) => {
            const bytes = layers[name];
            // A new map clears the sheets that it does not bring.
            if (bytes || layers.relief) {
                const Items = type === 'FLOAT' ? Float32Array : Uint8Array;
                gl.activeTexture(gl.TEXTURE0 + unit);
                gl.texImage2D(gl.TEXTURE_2D, 0, gl[stored], figures.width, figures.height, 0,
                    gl[format], gl[type], bytes ? new Items(bytes) : null);
                this.backdropKey = name === 'light' ? this.backdropKey : '';
            }
        });
        this.units.fill(layers.units || new ArrayBuffer(0));
        this.lines.fill(layers.lines || new ArrayBuffer(0));
    }

    /** @param {Parameters<Program['use']>[0]} uniforms */
    drawGround(uniforms) {
        const { gl } = this;
        const { drawingBufferWidth: width, drawingBufferHeight: height } = gl;
        gl.bindFramebuffer(gl.FRAMEBUFFER, this.backdrop);
        if (this.backdropSize !== `${width} ${height}`) {
            this.backdropSize = `${width} ${height}`;
            gl.bindRenderbuffer(gl.RENDERBUFFER, this.backdropPixels);
            gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA8, width, height);
            gl.framebufferRenderbuffer(
                gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, this.backdropPixels);
        }
        if (this.backdropKey !== JSON.stringify(uniforms)) {
            this.backdropKey = JSON.stringify(uniforms);
            this.ground.use(uniforms);
            gl.drawArrays(gl.TRIANGLES, 0, 3);
        }
        gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, null);
        // Or Chromium would do it after the copy, at the first drawing.
        gl.clear(gl.COLOR_BUFFER_BIT);
        gl.blitFramebuffer(
            0, 0, width, height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    }

    /**
     * @param {import('./camera.js').Camera} camera @param {import('./protocol').Overlays} overlays
     * @param {number} blend How far units are through the last tick.
     */
    draw(camera, overlays, blend) {
        const { gl } = this;
        const density = gl.drawingBufferWidth / camera.screen.width;
        /** @type {Parameters<Program['use']>[0]} */
        const view = {
            screen: [gl.drawingBufferWidth, gl.drawingBufferHeight],
            centre: [camera.centre.x, camera.centre.y],
            zoom: camera.zoom * density,
            density,
        };
        gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
        gl.disable(gl.BLEND);
        this.drawGround({ ...view, shows_field: overlays.field });
        gl.enable(gl.BLEND);
        if (overlays.fog) {
            this.fog.use(view);
            gl.drawArrays(gl.TRIANGLES, 0, 3);
        }
        this.lines.use(view);
        gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, this.lines.count);
        for (const isGlow of overlays.holdUps ? [true, false] : [false]) {
            this.units.use({ ...view, blend, shows_hold_ups: overlays.holdUps, is_glow: isGlow });
            gl.drawArrays(gl.POINTS, 0, this.units.count);
        }
    }
}

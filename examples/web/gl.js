// The little that the renderer needs on top of WebGL 2.
import commonSource from './shaders/common.glsl';

/** @template T @param {T | null} object */
export function made(object) {
    if (object === null) {
        throw new Error('WebGL has run out of resources');
    }
    return object;
}

/** @typedef {[name: string, size: number, type: number, offset: number]} Attribute */

/** A pair of shaders from one source, with a buffer of the records that they draw. */
export class Program {
    /** @param {WebGL2RenderingContext} gl @param {string} source */
    constructor(gl, source) {
        this.gl = gl;
        this.program = made(gl.createProgram());
        this.attach(gl.VERTEX_SHADER, `#define VERTEX\n${commonSource}${source}`);
        this.attach(gl.FRAGMENT_SHADER, commonSource + source);
        gl.linkProgram(this.program);
        if (!gl.getProgramParameter(this.program, gl.LINK_STATUS) && !gl.isContextLost()) {
            const logs = made(gl.getAttachedShaders(this.program))
                .map((shader) => gl.getShaderInfoLog(shader));
            throw new Error(`${gl.getProgramInfoLog(this.program)}${logs.join('')}`);
        }
        this.array = made(gl.createVertexArray());
        this.buffer = made(gl.createBuffer());
        this.stride = 1;
        this.count = 0;
    }

    /** @param {number} type @param {string} source */
    attach(type, source) {
        const shader = made(this.gl.createShader(type));
        this.gl.shaderSource(shader, `#version 300 es\n${source}`);
        this.gl.compileShader(shader);
        this.gl.attachShader(this.program, shader);
    }

    /**
     * Bytes are read as shares of 255.
     * @param {number} stride @param {number} divisor 1 if a record is an instance
     * @param {Attribute[]} attributes
     */
    layOut(stride, divisor, attributes) {
        const { gl } = this;
        this.stride = stride;
        gl.bindVertexArray(this.array);
        gl.bindBuffer(gl.ARRAY_BUFFER, this.buffer);
        for (const [name, size, type, offset] of attributes) {
            const location = gl.getAttribLocation(this.program, name);
            gl.enableVertexAttribArray(location);
            gl.vertexAttribPointer(location, size, type, type !== gl.FLOAT, stride, offset);
            gl.vertexAttribDivisor(location, divisor);
        }
        return this;
    }

    /** @param {ArrayBuffer} records */
    fill(records) {
        this.gl.bindBuffer(this.gl.ARRAY_BUFFER, this.buffer);
        this.gl.bufferData(this.gl.ARRAY_BUFFER, records, this.gl.STREAM_DRAW);
        this.count = records.byteLength / this.stride;
    }

    /** @param {Record<string, number | boolean | [number, number]>} uniforms */
    use(uniforms) {
        const { gl } = this;
        gl.useProgram(this.program);
        gl.bindVertexArray(this.array);
        for (const [name, value] of Object.entries(uniforms)) {
            const location = gl.getUniformLocation(this.program, name);
            if (Array.isArray(value)) {
                gl.uniform2fv(location, value);
            } else {
                gl.uniform1f(location, Number(value));
            }
        }
    }

    /** @param {string} name @param {number} unit */
    bindSampler(name, unit) {
        this.gl.useProgram(this.program);
        this.gl.uniform1i(this.gl.getUniformLocation(this.program, name), unit);
    }
}

// The bundler reads a shader as text.
declare module '*.glsl' {
    const source: string;
    export default source;
}

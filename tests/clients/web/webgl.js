// Draws the grid of grid.py with WebGL 1 or 2.
"use strict";

const CELLS = 128, CELL_PIXELS = 8, DIVISOR = 3;

const SOURCES = {
  1: [`attribute vec2 corner, cell;
       attribute vec4 colour;
       uniform float angle;
       varying vec2 place;
       varying vec4 tint;
       void main() {
         vec2 turned = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * corner * 0.7;
         gl_Position = vec4((cell * 2.0 + 1.0 + turned) / ${CELLS}.0 - 1.0, 0, 1);
         place = corner;
         tint = colour;
       }`,
      `precision highp float;
       uniform sampler2D rim;
       varying vec2 place;
       varying vec4 tint;
       void main() {
         gl_FragColor = tint * mix(vec4(1), texture2D(rim, place), smoothstep(0.6, 1.0, length(place)));
       }`],
  // The cell comes from the instance's number, and the colour from the last vertex of each triangle.
  2: [`#version 300 es
       in vec2 corner;
       in uvec4 colour;
       uniform float angle;
       out vec2 place;
       flat out uvec4 tint;
       void main() {
         vec2 cell = vec2(gl_InstanceID % ${CELLS}, gl_InstanceID / ${CELLS});
         vec2 turned = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * corner * 0.7;
         gl_Position = vec4((cell * 2.0 + 1.0 + turned) / ${CELLS}.0 - 1.0, 0, 1);
         place = corner;
         tint = gl_VertexID < 2 ? uvec4(0) : colour;
       }`,
      `#version 300 es
       precision highp float;
       uniform sampler2D rim;
       in vec2 place;
       flat in uvec4 tint;
       out vec4 result;
       void main() {
         result = vec4(tint) / 255.0 * mix(vec4(1), texture(rim, place), smoothstep(0.6, 1.0, length(place)));
       }`],
};

function link(gl, sources, captured) {
  const program = gl.createProgram();
  [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((stage, index) => {
    const shader = gl.createShader(stage);
    gl.shaderSource(shader, sources[index]);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  });
  if (captured) gl.transformFeedbackVaryings(program, captured, gl.INTERLEAVED_ATTRIBS);
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
  gl.useProgram(program);
  return program;
}

// Returns the attribute's location, with its buffer bound.
function attribute(gl, program, name, data) {
  const location = gl.getAttribLocation(program, name);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, data, gl.STATIC_DRAW);
  gl.enableVertexAttribArray(location);
  return location;
}

// The squares of 0 to 99, by transform feedback.
function capturedSquares(gl) {
  link(gl, ["#version 300 es\nflat out int square; void main() { square = gl_VertexID * gl_VertexID; }",
            "#version 300 es\nvoid main() {}"], ["square"]);
  const squares = new Int32Array(100);
  gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, gl.createBuffer());
  gl.bufferData(gl.TRANSFORM_FEEDBACK_BUFFER, squares, gl.STREAM_READ);
  gl.enable(gl.RASTERIZER_DISCARD);
  gl.beginTransformFeedback(gl.POINTS);
  gl.drawArrays(gl.POINTS, 0, squares.length);
  gl.endTransformFeedback();
  gl.disable(gl.RASTERIZER_DISCARD);
  gl.getBufferSubData(gl.TRANSFORM_FEEDBACK_BUFFER, 0, squares);
  return [...squares];
}

// Returns what draws one frame.
function prepareGrid(gl, version) {
  const extension = version === 1 && gl.getExtension("ANGLE_instanced_arrays");
  const call = (name, ...values) => extension ? extension[name + "ANGLE"](...values) : gl[name](...values);
  const program = link(gl, SOURCES[version]);
  const corner = attribute(gl, program, "corner", new Int8Array([-1, -1, 1, -1, -1, 1, 1, 1]));
  gl.vertexAttribPointer(corner, 2, gl.BYTE, false, 0, 0);

  const elements = Array.from({length: Math.ceil(CELLS * CELLS / DIVISOR)}, (_, n) => [n * 37, n >> 3, 200, 255]);
  const colour = attribute(gl, program, "colour", new Uint8Array(elements.flat()));
  call("vertexAttribDivisor", colour, DIVISOR);
  if (version === 1) {
    gl.vertexAttribPointer(colour, 4, gl.UNSIGNED_BYTE, true, 0, 0);
    const cells = Array.from({length: CELLS * CELLS}, (_, n) => [n % CELLS, n / CELLS]);
    const cell = attribute(gl, program, "cell", new Uint16Array(cells.flat()));
    gl.vertexAttribPointer(cell, 2, gl.UNSIGNED_SHORT, false, 0, 0);
    call("vertexAttribDivisor", cell, 1);
  } else {
    gl.vertexAttribIPointer(colour, 4, gl.UNSIGNED_BYTE, 0, 0);
  }

  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 2, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE,
                new Uint8Array([255, 128, 64, 255, 64, 128, 255, 255]));
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
  return (angle) => {
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.uniform1f(gl.getUniformLocation(program, "angle"), angle);
    call("drawArraysInstanced", gl.TRIANGLE_STRIP, 0, 4, CELLS * CELLS);
  };
}

function drawGrid(version, frames) {
  const size = CELLS * CELL_PIXELS;
  const canvas = Object.assign(document.createElement("canvas"), {width: size, height: size});
  const gl = canvas.getContext(version === 1 ? "webgl" : "webgl2");
  if (!gl) return null;
  const device = gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info").UNMASKED_RENDERER_WEBGL);
  const squares = version === 2 ? capturedSquares(gl) : null;
  const pixels = new Uint8Array(size * size * 4);
  const start = performance.now();
  const draw = prepareGrid(gl, version);
  for (let frame = frames - 1; frame >= 0; --frame) {
    draw(0.3 + frame / 10);
    gl.readPixels(0, 0, size, size, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  }
  return {device, squares, seconds: (performance.now() - start) / 1000, error: gl.getError(),
          pixels: pixels.toBase64()};
}

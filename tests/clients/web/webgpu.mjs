// Draws the grid of grid.py with WebGPU, with colours from a compute pass, and prints the result as JSON.
// Usage: node webgpu.mjs FOLDER_OF_THE_WEBGPU_PACKAGE FRAMES_PER_STEP SECONDS STEPS
// In Deno, "built-in" stands for the folder.
import {pathToFileURL} from "node:url";
import {timeSteps} from "./time_steps.mjs";

const CELLS = 128, CELL_PIXELS = 8, DIVISOR = 3, SIZE = CELLS * CELL_PIXELS;

const code = `
  @group(0) @binding(0) var<storage, read_write> colours: array<u32>;

  @compute @workgroup_size(64) fn paint(@builtin(global_invocation_id) id: vec3u) {
    let element = id.x / ${DIVISOR};
    colours[id.x] = ((element * 37) & 255) | (((element >> 3) & 255) << 8) | 0xFFC80000;
  }

  struct Corner {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    @location(1) @interpolate(flat) tint: vec4f,
  }
  @group(0) @binding(1) var<uniform> angle: f32;

  @vertex fn corner(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32,
                    @location(0) colour: vec4f) -> Corner {
    let place = vec2f(vec2u(vertex & 1, vertex >> 1)) * 2 - 1;
    let turned = mat2x2f(cos(angle), sin(angle), -sin(angle), cos(angle)) * place * 0.7;
    let position = (vec2f(vec2u(instance % ${CELLS}, instance / ${CELLS})) * 2 + 1 + turned) / ${CELLS} - 1;
    return Corner(vec4f(position.x, -position.y, 0, 1), place, colour);
  }

  @fragment fn shade(corner: Corner) -> @location(0) vec4f {
    return corner.tint * (1 - 0.5 * smoothstep(0.6, 1.0, length(corner.place)));
  }`;

const [framesPerStep, seconds, leastSteps] = process.argv.slice(3).map(Number);
const {create, globals} = process.argv[2] === "built-in" ? {create: () => navigator.gpu, globals: globalThis}
                                                         : await import(pathToFileURL(process.argv[2] + "/index.js"));
const {GPUBufferUsage: buffer, GPUTextureUsage: texture, GPUMapMode} = globals;
const gpu = create(["backend=vulkan"]);
const adapter = await gpu.requestAdapter();
const device = await adapter.requestDevice();
device.pushErrorScope("validation");

const module = device.createShaderModule({code});
const compute = device.createComputePipeline({layout: "auto", compute: {module}});
const render = device.createRenderPipeline({
  layout: "auto",
  vertex: {module, buffers: [{arrayStride: 4, stepMode: "instance",
                              attributes: [{shaderLocation: 0, offset: 0, format: "unorm8x4"}]}]},
  primitive: {topology: "triangle-strip"},
  fragment: {module, targets: [{format: "rgba8unorm"}]},
});
const colours = device.createBuffer({size: CELLS * CELLS * 4, usage: buffer.STORAGE | buffer.VERTEX});
const angle = device.createBuffer({size: 4, usage: buffer.UNIFORM | buffer.COPY_DST});
const readBack = device.createBuffer({size: SIZE * SIZE * 4, usage: buffer.MAP_READ | buffer.COPY_DST});
const target = device.createTexture({size: [SIZE, SIZE], format: "rgba8unorm",
                                     usage: texture.RENDER_ATTACHMENT | texture.COPY_SRC});

function bind(pass, pipeline, binding, resource) {
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({layout: pipeline.getBindGroupLayout(0),
                                               entries: [{binding, resource: {buffer: resource}}]}));
}

function draw(frame) {
  device.queue.writeBuffer(angle, 0, new Float32Array([0.3 + frame / 10]));
  const encoder = device.createCommandEncoder();
  const painting = encoder.beginComputePass();
  bind(painting, compute, 0, colours);
  painting.dispatchWorkgroups(CELLS * CELLS / 64);
  painting.end();
  const drawing = encoder.beginRenderPass({colorAttachments: [{view: target.createView(), loadOp: "clear",
                                                               storeOp: "store"}]});
  bind(drawing, render, 1, angle);
  drawing.setVertexBuffer(0, colours);
  drawing.draw(4, CELLS * CELLS);
  drawing.end();
  encoder.copyTextureToBuffer({texture: target}, {buffer: readBack, bytesPerRow: SIZE * 4}, [SIZE, SIZE]);
  device.queue.submit([encoder.finish()]);
}

const steps = await timeSteps(seconds, leastSteps, async (step) => {
  if (readBack.mapState === "mapped") readBack.unmap();
  for (let frame = framesPerStep - 1; frame >= 0; --frame) draw(step * framesPerStep + frame);
  await readBack.mapAsync(GPUMapMode.READ);
});

const result = {device: `${adapter.info.device} ${adapter.info.description}`, steps,
                error: (await device.popErrorScope())?.message,
                pixels: Buffer.from(readBack.getMappedRange()).toString("base64")};
device.destroy();
// Dawn keeps the process alive while `gpu` is referenced, and must not lose it sooner.
process.stdout.write(JSON.stringify(result), () => process.exit(gpu ? 0 : 1));

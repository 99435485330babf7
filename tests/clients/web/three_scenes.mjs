// The scenes of three.py: objects on a tiled floor, seen by a camera that circles them.
import * as THREE from "three";
import {RoomEnvironment} from "three/addons/environments/RoomEnvironment.js";
import {EffectComposer} from "three/addons/postprocessing/EffectComposer.js";
import {GTAOPass} from "three/addons/postprocessing/GTAOPass.js";
import {OutputPass} from "three/addons/postprocessing/OutputPass.js";
import {RenderPass} from "three/addons/postprocessing/RenderPass.js";
import {SMAAPass} from "three/addons/postprocessing/SMAAPass.js";
import {UnrealBloomPass} from "three/addons/postprocessing/UnrealBloomPass.js";
import {timeSteps} from "./time_steps.mjs";

const WIDTH = 1280, HEIGHT = 720, ROWS = 6, MAP_SIZE = 256;

// `texel` turns two angles, which go round once across the map, into three channels from 0 to 1.
function repeatingMap(texel, colorSpace = THREE.NoColorSpace) {
  const bytes = new Uint8ClampedArray(MAP_SIZE * MAP_SIZE * 4), angle = 2 * Math.PI / MAP_SIZE;
  for (let index = 0; index < MAP_SIZE * MAP_SIZE; ++index) {
    const channels = texel(index % MAP_SIZE * angle, Math.floor(index / MAP_SIZE) * angle);
    bytes.set([...channels, 1].map((channel) => channel * 255), index * 4);
  }
  const map = new THREE.DataTexture(new Uint8Array(bytes.buffer), MAP_SIZE, MAP_SIZE);
  map.repeat.set(4, 4);
  return Object.assign(map, {colorSpace, wrapS: THREE.RepeatWrapping, wrapT: THREE.RepeatWrapping, needsUpdate: true,
                             generateMipmaps: true, magFilter: THREE.LinearFilter,
                             minFilter: THREE.LinearMipmapLinearFilter});
}

function addObjects(scene) {
  const maps = {
    map: repeatingMap((u, v) => Array(3).fill(0.75 + 0.2 * Math.sin(u) * Math.sin(v)), THREE.SRGBColorSpace),
    normalMap: repeatingMap((u, v) => [0.5 + 0.06 * Math.cos(u), 0.5 + 0.06 * Math.cos(v), 1]),
    roughnessMap: repeatingMap((u, v) => Array(3).fill(0.8 + 0.2 * Math.sin(u + v))),
  };
  const add = (shape, material) => {
    const mesh = new THREE.Mesh(shape, new THREE.MeshStandardMaterial({...maps, ...material}));
    scene.add(Object.assign(mesh, {castShadow: true, receiveShadow: true}));
    return mesh;
  };
  add(new THREE.PlaneGeometry(40, 40), {color: 0x9098a0}).rotateX(-Math.PI / 2);
  const shapes = [new THREE.SphereGeometry(0.7, 48, 24), new THREE.TorusKnotGeometry(0.42, 0.16, 96, 16),
                  new THREE.BoxGeometry(1, 1.4, 1), new THREE.ConeGeometry(0.7, 1.4, 48)];
  for (let index = 0; index < ROWS * ROWS; ++index) {
    const color = new THREE.Color().setHSL(index * 0.13, 0.7, 0.5);
    const mesh = add(shapes[index % shapes.length], {color, metalness: index % 3 / 2, roughness: 0.5 + index % 5 / 10,
                                                     emissive: color, emissiveIntensity: index % 11 === 5 ? 2 : 0});
    mesh.position.set(index % ROWS * 2 - ROWS + 1, 0.7, Math.floor(index / ROWS) * 2 - ROWS + 1);
    mesh.rotateY(index);
  }
}

function addLights(scene, renderer) {
  const sun = new THREE.DirectionalLight(0xfff0e0, 2.5), lamp = new THREE.PointLight(0x80a0ff, 40);
  sun.position.set(8, 12, 5);
  sun.castShadow = true;
  sun.shadow.mapSize.set(2048, 2048);
  sun.shadow.normalBias = 0.03;
  Object.assign(sun.shadow.camera, {left: -9, right: 9, bottom: -9, top: 9, far: 40});
  lamp.position.set(-4, 4, 2);
  scene.add(sun, lamp);
  const generator = new THREE.PMREMGenerator(renderer);
  scene.environment = generator.fromScene(new RoomEnvironment(), 0, 0.1, 100, {size: 64}).texture;
  scene.environmentIntensity = 0.3;
}

async function composerWithEffects(renderer, scene, camera) {
  // GTAO makes its noise with Math.random.
  Math.random = () => THREE.MathUtils.seededRandom();
  const composer = new EffectComposer(renderer), smaa = new SMAAPass();
  composer.addPass(new RenderPass(scene, camera));
  composer.addPass(new GTAOPass(scene, camera, WIDTH, HEIGHT));
  composer.addPass(new UnrealBloomPass(new THREE.Vector2(WIDTH, HEIGHT), 0.25, 0.3, 1));
  composer.addPass(smaa);
  composer.addPass(new OutputPass());
  await Promise.all([smaa._areaTexture.image.decode(), smaa._searchTexture.image.decode()]);
  return composer;
}

export async function drawScene(effects, seconds, leastSteps) {
  const renderer = new THREE.WebGLRenderer(), gl = renderer.getContext();
  renderer.setSize(WIDTH, HEIGHT);
  renderer.shadowMap.enabled = true;
  renderer.toneMapping = THREE.ACESFilmicToneMapping;
  const scene = new THREE.Scene(), camera = new THREE.PerspectiveCamera(45, WIDTH / HEIGHT, 1, 60);
  addObjects(scene);
  addLights(scene, renderer);
  const composer = effects && await composerWithEffects(renderer, scene, camera);
  const pixels = new Uint8Array(WIDTH * HEIGHT * 4);
  const steps = await timeSteps(seconds, leastSteps, (step) => {
    camera.position.setFromCylindricalCoords(10, 0.5 + step / 100, 7.5);
    camera.lookAt(0, -1, 0);
    if (composer) composer.render();
    else renderer.render(scene, camera);
    // Reading a pixel waits for the frame.
    gl.readPixels(0, 0, step ? 1 : WIDTH, step ? 1 : HEIGHT, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  });
  const device = gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info").UNMASKED_RENDERER_WEBGL);
  return {device, steps, error: gl.getError(), pixels: pixels.toBase64()};
}

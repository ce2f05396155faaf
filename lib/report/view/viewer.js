/**
 * The turnable view, which runs in the reader's browser. The page holds these functions' source, so
 * they name nothing of this program but each other.
 */
// deno-lint-ignore-file no-window

/** The text of gzipped bytes that an element holds in base64. */
function unpack(element) {
  const stream = new Blob([bytesOf(element.textContent)]).stream();
  return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).text();
}

function bytesOf(base64) {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}

/** Each module of three.js imports only the one before it, under the name that is stored with it. */
async function loadThree() {
  const library = {};
  let previous;
  for (const { source, imports } of JSON.parse(await unpack(document.getElementById("three")))) {
    const linked = imports ? source.replaceAll(`from '${imports}'`, `from '${previous}'`) : source;
    previous = URL.createObjectURL(new Blob([linked], { type: "text/javascript" }));
    Object.assign(library, await import(previous));
  }
  return library;
}

function geometryOf(three, points, indices) {
  return new three.BufferGeometry()
    .setAttribute("position", new three.Float32BufferAttribute(points, 3))
    .setIndex(indices);
}

function linesOf(three, { points, lines }, color, opacity = 1) {
  const material = new three.LineBasicMaterial({ color, opacity, transparent: true });
  const segments = new three.LineSegments(geometryOf(three, points, lines), material);
  segments.renderOrder = 1000;
  return segments;
}

/** Faces are pushed back a little, so that their outlines show. `back` orders those that coincide. */
function facesOf(three, { points, triangles }, material, back) {
  Object.assign(material, {
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: back,
  });
  return new three.Mesh(geometryOf(three, points, triangles), material);
}

/** Of faces that coincide, a volume's is seen last. */
function depthOrder({ role }) {
  return { medium: 40, volume: 40 }[role] ?? 8;
}

/** It is lit as the still images are. */
function partMaterial(three, { isWall, role }, { colour }, { ambient, direct, direction }) {
  const rgb = new three.Color().setStyle(colour, three.LinearSRGBColorSpace);
  return new three.ShaderMaterial({
    side: isWall && role !== "port" ? three.FrontSide : three.DoubleSide,
    uniforms: { colour: { value: rgb }, opacity: { value: 1 } },
    vertexShader: `varying vec3 seen;
      void main() {
        seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
        gl_Position = projectionMatrix * vec4(seen, 1.0);
      }`,
    fragmentShader: `uniform vec3 colour;
      uniform float opacity;
      varying vec3 seen;
      void main() {
        float facing = abs(dot(normalize(cross(dFdx(seen), dFdy(seen))), vec3(${direction})));
        gl_FragColor = vec4(colour * (${ambient} + ${direct} * facing), opacity);
      }`,
  });
}

function fieldTexture(three, colours) {
  const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const bytes = Uint8Array.from(colours.flatMap((hex) => [...channels(hex), 255]));
  const texture = new three.DataTexture(bytes, colours.length, 1);
  return Object.assign(texture, {
    colorSpace: three.SRGBColorSpace,
    magFilter: three.LinearFilter,
    minFilter: three.LinearFilter,
    needsUpdate: true,
  });
}

/** The objects of the parts and the slices, in one scene of three.js. */
function buildWorld(three, { scene, looks, light, colours }) {
  const world = new three.Scene();
  const grouped = (faces, lines) => {
    const group = new three.Group().add(faces, lines);
    world.add(group);
    return { group, faces };
  };
  const parts = scene.parts.map((part, k) => {
    const material = partMaterial(three, part, looks[k], light);
    const faces = facesOf(three, part, material, depthOrder(part));
    material.depthTest = !looks[k].isOnTop;
    faces.renderOrder = looks[k].isOnTop ? scene.parts.length : k;
    return grouped(faces, linesOf(three, part, looks[k].ink));
  });
  const map = fieldTexture(three, colours);
  const slices = scene.slices.map((slice) => {
    const material = new three.MeshBasicMaterial({ map, side: three.DoubleSide });
    const faces = facesOf(three, slice, material, 4);
    faces.geometry.setAttribute(
      "uv",
      new three.Float32BufferAttribute(slice.points.length / 1.5, 2),
    );
    return grouped(faces, linesOf(three, slice, "#ffffff", 0.4));
  });
  return { world, parts, slices };
}

/** A camera that fits the scene into `frame`, and that the pointer and the arrow keys turn. */
function buildCamera(three, { scene, camera: first }, frame, canvas, render) {
  const vector = (numbers) => new three.Vector3(...numbers);
  const distance = 3 * Math.hypot(...scene.reach);
  // The cells of the mesh's error may lie well outside the frame.
  const camera = new three.OrthographicCamera(-1, 1, 1, -1, -2 * distance, 4 * distance);
  camera.up.set(0, 0, 0).setComponent(first.upright, 1);
  const controls = new three.OrbitControls(camera, canvas);
  // The page must still scroll: under a finger, and under the wheel until the view is clicked.
  canvas.style.touchAction = "pan-y";
  const allowZoom = (isAllowed) => {
    controls.enableZoom = isAllowed;
  };
  allowZoom(false);
  canvas.addEventListener("pointerdown", () => allowZoom(true));
  canvas.addEventListener("mouseleave", () => allowZoom(false));
  canvas.addEventListener("keydown", (event) => {
    const turn = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
    if (!turn[event.key]) return;
    event.preventDefault();
    controls.rotateLeft(-0.15 * turn[event.key][0]);
    controls.rotateUp(-0.15 * turn[event.key][1]);
  });
  controls.addEventListener("change", render);

  function fit() {
    camera.updateMatrixWorld();
    const [width, height] = [0, 1].map((column) => {
      const axis = new three.Vector3().setFromMatrixColumn(camera.matrixWorld, column).toArray();
      return axis.reduce((sum, along, k) => sum + Math.abs(along) * scene.reach[k], 0);
    });
    const aspect = frame.clientWidth / frame.clientHeight;
    // The names need a margin, which is a larger share of a small frame.
    const room = (pixels, margin) => pixels / (pixels - 2 * margin);
    const top = Math.max(
      height * room(frame.clientHeight, 28),
      width / aspect * room(frame.clientWidth, 40),
    );
    Object.assign(camera, { top, bottom: -top, right: aspect * top, left: -aspect * top });
    camera.updateProjectionMatrix();
  }

  function lookFrom(eye) {
    controls.target.set(0, 0, 0);
    camera.zoom = 1;
    camera.position.copy(vector(eye).setLength(distance));
    controls.update();
    fit();
    render();
  }

  /** A trace of the first view settles which way is up when one looks straight down. */
  function face(axis) {
    const lean = first.eye.map((along) => 1e-3 * Math.trunc(1.6 * along));
    lookFrom(lean.map((along, k) => k === axis ? Math.sign(first.eye[k]) : along));
  }
  return { camera, fit, face, reset: () => lookFrom(first.eye) };
}

/** Names are elements above the canvas, so they stay text. */
function buildPins(three, { scene, looks, sides }, frame) {
  const pinOf = ({ at, text }, part) => {
    const element = document.createElement("span");
    element.className = part === undefined ? "pin side" : "pin";
    element.style.color = looks[part]?.ink ?? "";
    element.appendChild(document.createElement("span")).textContent = text;
    frame.append(element);
    return { element, part, at: new three.Vector3(...at) };
  };
  return [
    ...sides.map((pin) => pinOf(pin)),
    ...scene.parts.flatMap(({ pins = [] }, part) => pins.map((pin) => pinOf(pin, part))),
  ];
}

/** Colours the slices with one frame, and returns the words for the ends of the colour bar. */
function paintSlices({ colours, power, decibels }, slices, film, { frame, shown, isLog }) {
  const { peaks, levels } = film.frames[frame];
  // A film in time keeps one scale, so that the field is seen to grow and to fade.
  const { tops } = film.frames[film.subject === "time" ? film.start.frame : frame];
  const top = Math.max(...shown.map((k) => tops[k])) || 1;
  for (const k of shown) {
    const { uv } = slices[k].faces.geometry.attributes;
    bytesOf(levels[k]).forEach((level, point) => {
      const share = peaks[k] / top * (level / 255) ** power;
      const place = isLog ? Math.max(0, 1 + 20 * Math.log10(share) / decibels) : share;
      uv.setX(point, (0.5 + place * (colours.length - 1)) / colours.length);
    });
    uv.needsUpdate = true;
  }
  return [
    isLog ? (top * 10 ** (-decibels / 20)).toPrecision(2) : 0,
    `${top.toPrecision(2)} or more`,
  ];
}

function mountView(three, root, data) {
  const { scene, looks } = data;
  const find = (name) => root.querySelector(`.${name}`);
  const canvas = root.querySelector("canvas");
  const renderer = new three.WebGLRenderer({
    canvas,
    antialias: true,
    preserveDrawingBuffer: true,
  });
  renderer.setClearColor("#ffffff");
  root.classList.add("live");
  const frame = find("frame");
  const { world, parts, slices } = buildWorld(three, data);
  const pins = buildPins(three, data, frame);
  const switches = [...root.querySelectorAll(".legend input")];
  const { camera, fit, face, reset } = buildCamera(three, data, frame, canvas, render);
  const currentFilm = () => scene.films[find("film")?.value];

  function render() {
    renderer.render(world, camera);
    for (const { element, part, at } of pins) {
      const { x, y } = at.clone().project(camera);
      element.hidden = part !== undefined && !parts[part].group.visible;
      element.style.left = `${50 + 50 * x}%`;
      element.style.top = `${50 - 50 * y}%`;
    }
  }

  function update() {
    const film = currentFilm();
    // The choice after the films is the mesh's error.
    const isOfError = Number(find("film")?.value) === scene.films.length;
    const chosen = Number(find("slice")?.value);
    const shown = film ? [...slices.keys()].filter((k) => chosen < 0 || k === chosen) : [];
    root.classList.toggle("field", film !== undefined);
    for (const [k, { group }] of slices.entries()) group.visible = shown.includes(k);
    parts.forEach(({ group, faces: { material } }, k) => {
      const opacity = looks[k].opacity[film || isOfError ? "field" : "device"];
      const isOffered = isOfError || scene.parts[k].role !== "error";
      switches[k].parentElement.style.display = isOffered ? "" : "none";
      group.visible = isOffered && switches[k].checked;
      material.uniforms.opacity.value = opacity;
      const isOpaque = opacity === 1;
      Object.assign(material, { transparent: !isOpaque, depthWrite: isOpaque, needsUpdate: true });
    });
    find("about").textContent = film?.caption ??
      (isOfError ? "Smaller cells help most where these lie." : "");
    if (film) {
      const choice = { frame: find("moment").valueAsNumber, shown, isLog: find("log").checked };
      const [low, high] = paintSlices(data, slices, film, choice);
      find("low").textContent = `${film.quantity}  ${low}`;
      find("high").textContent = high;
      root.querySelector("output").textContent = film.frames[choice.frame].label;
    }
    render();
  }

  let timer;
  function play(isOn) {
    clearInterval(timer);
    timer = isOn ? setInterval(advance, 120) : undefined;
    find("play").textContent = isOn ? "Pause" : "Play";
  }

  function advance() {
    find("moment").value = (find("moment").valueAsNumber + 1) % currentFilm().frames.length;
    update();
  }

  function chooseFilm() {
    const film = currentFilm();
    play(false);
    if (!film) return;
    find("moment").max = film.frames.length - 1;
    find("moment").value = film.start.frame;
    find("moment").hidden = film.frames.length === 1;
    find("play").hidden = film.subject !== "time";
    find("slice").value = film.start.slice;
  }

  function resize() {
    renderer.setPixelRatio(window.devicePixelRatio);
    renderer.setSize(frame.clientWidth, frame.clientHeight, false);
    fit();
    render();
  }

  if (scene.films.length > 0) {
    find("film").addEventListener("input", chooseFilm);
    find("play").addEventListener("click", () => play(timer === undefined));
    find("face").addEventListener(
      "click",
      () => face(scene.slices[find("slice").value]?.axis ?? 2),
    );
    chooseFilm();
  }
  root.addEventListener("input", update);
  find("reset").addEventListener("click", reset);
  canvas.addEventListener("webglcontextlost", () => root.classList.remove("live"));
  canvas.addEventListener("webglcontextrestored", () => root.classList.add("live"));
  update();
  reset();
  resize();
  new ResizeObserver(() => frame.clientWidth > 0 && resize()).observe(frame);
}

/** Without WebGL the still images stay in the views' places. */
async function mountViews() {
  const trial = document.createElement("canvas").getContext("webgl2");
  trial?.getExtension("WEBGL_lose_context")?.loseContext();
  if (!trial) return;
  const three = await loadThree();
  for (const root of document.querySelectorAll(".view")) {
    mountView(three, root, JSON.parse(await unpack(root.querySelector("script"))));
  }
}

const FUNCTIONS = [
  unpack,
  bytesOf,
  loadThree,
  geometryOf,
  linesOf,
  facesOf,
  depthOrder,
  partMaterial,
  fieldTexture,
  buildWorld,
  buildCamera,
  buildPins,
  paintSlices,
  mountView,
  mountViews,
];

/** The page's script. A bundler may have renamed the functions. */
export const VIEWER = `${FUNCTIONS.join("\n")}\nglobalThis.viewsReady = ${mountViews.name}();`;

/** A view in the page: its still images, and the canvas and controls that take their place. */
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { escapeMarkup } from "../../formats/xml.ts";
import { type Film, LEVEL_POWER, type Scene, type View } from "../../results/scene.ts";
import { threeModules } from "../assets.ts";
import {
  cameraOf,
  FIELD_COLOURS,
  hasError,
  leadingFilm,
  LIGHT,
  looksOf,
  sidePins,
} from "./looks.ts";
import { describeStill, stillsOf } from "./still.ts";
import { VIEWER } from "./viewer.js";

/** The characters that the frames of all views of a page may take before they are compressed. */
const FRAME_BUDGET = 2.6e6;
/** The range of the logarithmic colour scale. */
const DECIBELS = 60;

/** What a page needs for its views. */
export interface ViewKit {
  /** Those that it holds. Each has a context of WebGL, of which a browser grants few. */
  views: readonly View[];
  /** As PNG, by name. */
  stills: ReadonlyMap<string, Uint8Array>;
  scripts: string;
}

const packed = (data: unknown) => gzipSync(JSON.stringify(data)).toString("base64");

export async function viewScripts(): Promise<string> {
  return `<!-- three.js, under the MIT licence. Its notice is in the packed source. -->
<script type="application/gzip" id="three">${packed(await threeModules())}</script>
<script>${VIEWER}</script>`;
}

/** Keeps every k-th frame of each film in time, and so the page small. */
function withinBudget(scene: Scene, budget: number): Scene {
  const frames = scene.films.flatMap(({ subject, frames }) => subject === "time" ? frames : []);
  const size = frames.reduce((sum, { levels }) => sum + levels.join("").length, 0);
  const stride = Math.ceil(size / budget);
  const thin = (film: Film): Film => ({
    ...film,
    frames: film.frames.filter((_, k) => (k - film.start.frame) % stride === 0),
    start: { ...film.start, frame: Math.floor(film.start.frame / stride) },
  });
  return {
    ...scene,
    films: scene.films.map((film) => film.subject === "time" ? thin(film) : film),
  };
}

function option(value: number, text: string, isSelected = false): string {
  return `<option value="${value}"${isSelected ? " selected" : ""}>${escapeMarkup(text)}</option>`;
}

function controls(scene: Scene): { above: string; below: string } {
  const { films, slices } = scene;
  const reset = '<button class="reset" type="button">Reset view</button>';
  if (films.length === 0 && !hasError(scene)) return { above: reset, below: "" };
  const leading = leadingFilm(films);
  const shows = films.map(({ label }, k) => option(k, `Field ${label}`, k === leading));
  if (hasError(scene)) shows.push(option(films.length, "Mesh's error"));
  const planes = [...slices.map(({ label }, k) => option(k, label)), option(-1, "All slices")];
  const above = `<select class="film" aria-label="What is shown" autocomplete="off">
${option(-1, "Device")}${shows.join("")}</select>
<select class="slice of-field" aria-label="Slice">${planes.join("")}</select>
<button class="face of-field" type="button">Face the slice</button>${reset}`;
  const below = `<div class="bar of-field"><button class="play" type="button">Play</button>
<input class="moment" type="range" min="0" aria-label="Frame"><output></output></div>
<div class="bar scale of-field"><span class="low"></span>
<i style="background: linear-gradient(to right, ${FIELD_COLOURS.join(", ")})"></i>
<span class="high"></span><label><input class="log" type="checkbox"> logarithmic</label></div>`;
  return { above, below };
}

export function viewHtml(view: View, { views, stills }: ViewKit): string {
  if (!views.includes(view)) {
    const files = stillsOf(view).map(({ name }) => `report/${name}.png`).join(", ");
    const note = `This page holds the 3D views of the latest results only. See ${files}, or run ` +
      "tetwave report on this case's own folder.";
    return `<p class="aside">${escapeMarkup(note)}</p>`;
  }
  const scene = withinBudget(view.scene, FRAME_BUDGET / views.length);
  const looks = looksOf(scene);
  const data = {
    scene,
    looks,
    camera: cameraOf(scene),
    sides: sidePins(scene),
    light: LIGHT,
    colours: FIELD_COLOURS,
    power: LEVEL_POWER,
    decibels: DECIBELS,
  };
  const images = stillsOf(view).filter(({ name }) => stills.has(name)).map((still) => {
    const png = Buffer.from(stills.get(still.name)!).toString("base64");
    return `<img alt="${escapeMarkup(describeStill(still))}" src="data:image/png;base64,${png}">`;
  });
  const legend = scene.parts.map(({ label }, k) =>
    `<label><input type="checkbox" checked style="accent-color: ${looks[k].colour}"> ` +
    `${escapeMarkup(label)}</label>`
  );
  const { above, below } = controls(scene);
  const title = escapeMarkup(view.title);
  return `<figure class="view"><script type="application/gzip">${packed(data)}</script>
<div class="stills">${images.join("\n")}
<p class="aside">With JavaScript and WebGL, this view turns in 3D.</p></div>
<div class="stage"><div class="bar">${above}${views.length > 1 ? `<b>${title}</b>` : ""}</div>
<div class="frame"><canvas tabindex="0" role="img" aria-label="${title}, in 3D"></canvas></div>
${below}
<div class="legend">${legend.join("\n")}</div>
<figcaption><span class="about"></span> Drag to turn; after a click, the wheel zooms and the right
button moves. Walls between you and the inside are left out.</figcaption></div></figure>`;
}

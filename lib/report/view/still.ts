/** Still images of a scene, drawn without a browser. */
import { Buffer } from "node:buffer";
import type { SKRSContext2D } from "@napi-rs/canvas";
import { cross } from "../../linalg/vector3.ts";
import { dot } from "../../linalg/dense.ts";
import { type Film, LEVEL_POWER, type Scene, type Shape, type View } from "../../results/scene.ts";
import { FAMILY, openCanvas } from "../painter.ts";
import { cameraOf, FIELD_COLOURS, hasError, LIGHT, type Look, looksOf, sidePins } from "./looks.ts";
import { type Colour, Raster } from "./raster.ts";

export interface Still {
  /** Of its file, less the extension. */
  name: string;
  title: string;
  scene: Scene;
  /** Absent for the device alone. */
  film?: Film;
  /** Whether it shows where the error lies. The other stills have no such part. */
  isOfError?: boolean;
}

/** In pixels. */
const SIZE = { width: 1200, height: 760, head: 76, foot: 110, side: 110 };
const BAR = { width: 420, height: 16 };
const INK = { text: "#1f2328", faint: "#59636e", rim: "#ffffff66" };
/** Few shades keep the file small, and the eye tells no more apart. */
const SHADES = 128;
const LEGEND = { rows: 3, spacing: 26, longest: 48 };

/** The device, the first film of each subject, and the mesh's error. */
export function stillsOf({ name, title, scene }: View): Still[] {
  const films = [...Map.groupBy(scene.films, ({ subject }) => subject).values()].map(([film]) =>
    film
  );
  const plain = {
    title,
    scene: { ...scene, parts: scene.parts.filter(({ role }) => role !== "error") },
  };
  return [
    { name: `${name}-device`, ...plain },
    ...films.map((film) => ({ name: `${name}-field-${film.subject}`, ...plain, film })),
    ...hasError(scene) ? [{ name: `${name}-mesh-error`, title, scene, isOfError: true }] : [],
  ];
}

/** What a picture of the field shows. */
export function describeStill({ film, scene, isOfError }: Still): string {
  if (!film) return isOfError ? "Where the mesh's error lies" : "The device";
  const { frame, slice } = film.start;
  return `Field ${film.label}: ${film.frames[frame].label}, on ${scene.slices[slice].label}`;
}

const colourOf = (hex: string): Colour => [...Buffer.from(hex.slice(1), "hex")];

const FIELD_SHADES = Array.from({ length: SHADES }, (_, k): Colour => {
  const place = k / (SHADES - 1) * (FIELD_COLOURS.length - 1);
  const [low, high] = [Math.floor(place), Math.ceil(place)].map((i) => colourOf(FIELD_COLOURS[i]));
  return low.map((value, channel) => value + (place % 1) * (high[channel] - value));
});

class Drawing {
  readonly #raster = new Raster(SIZE.width, SIZE.height);
  readonly #looks: Look[];
  /** From the scene to x, y and nearness in pixels. */
  readonly #project: (point: number[]) => number[];

  constructor(private readonly still: Still, private readonly context: SKRSContext2D) {
    const { scene } = still;
    const { eye, right, up } = cameraOf(scene);
    // The cells of the mesh's error may lie outside the frame.
    const reach = [...scene.reach];
    for (const { points } of scene.parts.filter(({ role }) => role === "error")) {
      for (const [i, at] of points.entries()) reach[i % 3] = Math.max(reach[i % 3], Math.abs(at));
    }
    const extent = (axis: number[]) => 2 * dot(axis.map(Math.abs), reach);
    const height = SIZE.height - SIZE.head - SIZE.foot;
    const scale = Math.min((SIZE.width - 2 * SIZE.side) / extent(right), height / extent(up));
    this.#looks = looksOf(scene);
    this.#project = (point) => [
      SIZE.width / 2 + scale * dot(point, right),
      SIZE.head + height / 2 - scale * dot(point, up),
      scale * dot(point, eye),
    ];
  }

  draw(): void {
    const { scene, film, isOfError } = this.still;
    const opacityOf = (k: number) => this.#looks[k].opacity[film || isOfError ? "field" : "device"];
    const order = [...scene.parts.keys()]
      .sort((a, b) => Number(this.#looks[a].isOnTop) - Number(this.#looks[b].isOnTop));
    if (film) this.#fillSlice(film);
    for (const k of order.filter((k) => opacityOf(k) === 1)) this.#fillPart(k, 1);
    for (const k of order.filter((k) => opacityOf(k) < 1)) this.#fillPart(k, opacityOf(k));
    const image = this.context.createImageData(SIZE.width, SIZE.height);
    image.data.set(this.#raster.pixels);
    this.context.putImageData(image, 0, 0);

    if (film) this.#stroke(scene.slices[film.start.slice], INK.rim, 1);
    for (const [k, part] of scene.parts.entries()) {
      this.#stroke(part, this.#looks[k].ink, part.role === "source" ? 2.5 : 1.3);
    }
    for (const { at, text } of sidePins(scene)) this.#label(text, at, INK.faint, 18);
    for (const [k, { pins = [] }] of scene.parts.entries()) {
      for (const { at, text } of pins) this.#pin(text, at, this.#looks[k].ink);
    }
    this.#write(this.still.title, 24, 28, 22);
    this.#write(describeStill(this.still), 24, 56, 16, INK.faint);
    const ports = [...scene.parts.keys()].filter((k) => scene.parts[k].role === "port");
    const others = [...scene.parts.keys()].filter((k) => !ports.includes(k));
    if (film) this.#colourBar(film);
    this.#legend(film ? ports : [...ports, ...others], film ? 1 : LEGEND.rows);
  }

  #pixelsOf({ points }: Shape): number[][] {
    return Array.from(
      { length: points.length / 3 },
      (_, k) => this.#project(points.slice(3 * k, 3 * k + 3)),
    );
  }

  #fillSlice({ frames, start }: Film): void {
    const slice = this.still.scene.slices[start.slice];
    const { levels, peaks, tops } = frames[start.frame];
    const bytes = Buffer.from(levels[start.slice], "base64");
    const factor = peaks[start.slice] / tops[start.slice] || 0;
    const pixels = this.#pixelsOf(slice)
      .map((pixel, k) => [...pixel, factor * (bytes[k] / 255) ** LEVEL_POWER]);
    for (let first = 0; first < slice.triangles.length; first += 3) {
      const corners = slice.triangles.slice(first, first + 3).map((point) => pixels[point]);
      this.#raster.fill(corners, FIELD_SHADES, 1);
    }
  }

  #fillPart(k: number, opacity: number): void {
    const part = this.still.scene.parts[k];
    const colour = colourOf(this.#looks[k].colour);
    const lift = this.#looks[k].isOnTop ? 2 * SIZE.width : 0;
    const pixels = this.#pixelsOf(part).map(([x, y, near]) => [x, y, near + lift, 0]);
    for (let first = 0; first < part.triangles.length; first += 3) {
      const [a, b, c] = part.triangles.slice(first, first + 3).map((point) => pixels[point]);
      // A pixel's y runs downwards.
      const sideTo = (to: number[]) => [to[0] - a[0], a[1] - to[1], to[2] - a[2]];
      const normal = cross(sideTo(b), sideTo(c));
      if (part.isWall && part.role !== "port" && normal[2] < 0) continue;
      const facing = Math.abs(dot(normal, LIGHT.direction)) / Math.hypot(...normal);
      // Steps of brightness keep the rounding of the points from showing on a flat face.
      const brightness = Math.round(SHADES * (LIGHT.ambient + LIGHT.direct * facing)) / SHADES;
      this.#raster.fill([a, b, c], [colour.map((value) => value * brightness)], opacity);
    }
  }

  #stroke(shape: Shape, ink: string, width: number): void {
    const { context } = this;
    const pixels = this.#pixelsOf(shape);
    context.beginPath();
    for (let first = 0; first < shape.lines.length; first += 2) {
      const [from, to] = shape.lines.slice(first, first + 2).map((point) => pixels[point]);
      for (const [start, end] of this.#raster.visibleStretches(from, to)) {
        context.moveTo(start[0] + 0.5, start[1] + 0.5);
        context.lineTo(end[0] + 0.5, end[1] + 0.5);
      }
    }
    context.strokeStyle = ink;
    context.lineWidth = width;
    context.stroke();
  }

  /** Returns the text's width. */
  #write(text: string, x: number, y: number, size: number, ink = INK.text, anchor = 0): number {
    const { context } = this;
    context.font = `${size}px ${FAMILY}`;
    context.textBaseline = "middle";
    context.fillStyle = ink;
    const { width } = context.measureText(text);
    context.fillText(text, x - anchor * width, y);
    return width;
  }

  #label(text: string, at: number[], ink: string, below: number): void {
    const { context } = this;
    const [x, y] = this.#project(at);
    context.font = `15px ${FAMILY}`;
    const width = context.measureText(text).width + 12;
    context.fillStyle = "#ffffffdd";
    context.beginPath();
    context.roundRect(x - width / 2, y + below - 11, width, 22, 5);
    context.fill();
    this.#write(text, x, y + below, 15, ink, 0.5);
  }

  #pin(text: string, at: number[], ink: string): void {
    const { context } = this;
    const [x, y] = this.#project(at);
    for (const [radius, fill] of [[5.5, "#ffffff"], [4, ink]] as const) {
      context.fillStyle = fill;
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.fill();
    }
    if (text !== "") this.#label(printable(text), at, ink, -22);
  }

  #colourBar({ frames, start, quantity }: Film): void {
    const left = (SIZE.width - BAR.width) / 2;
    const top = SIZE.height - 48;
    const gradient = this.context.createLinearGradient(left, 0, left + BAR.width, 0);
    FIELD_COLOURS.forEach((colour, k) =>
      gradient.addColorStop(k / (FIELD_COLOURS.length - 1), colour)
    );
    this.context.fillStyle = gradient;
    this.context.fillRect(left, top, BAR.width, BAR.height);
    const largest = frames[start.frame].tops[start.slice].toPrecision(2);
    const middle = top + BAR.height / 2;
    this.#write(`${quantity}    0`, left - 10, middle, 16, INK.text, 1);
    this.#write(`${largest} or more`, left + BAR.width + 10, middle, 16);
  }

  /** Of the parts with these indices, as far as so many rows hold them. */
  #legend(indices: number[], rows: number): void {
    let x = 24;
    let row = 0;
    for (const k of indices) {
      const label = printable(this.still.scene.parts[k].label);
      this.context.font = `15px ${FAMILY}`;
      if (x + this.context.measureText(label).width > SIZE.width - 48) {
        x = 24;
        if (++row === rows) return;
      }
      const y = SIZE.height - LEGEND.spacing * (LEGEND.rows - row) + 8;
      this.context.fillStyle = this.#looks[k].colour;
      this.context.fillRect(x, y - 7, 14, 14);
      x += this.#write(label, x + 20, y, 15) + 46;
    }
  }
}

/** One line that fits. */
function printable(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, " ");
  return line.length > LEGEND.longest ? `${line.slice(0, LEGEND.longest - 1)}…` : line;
}

/** As PNG. */
export async function drawStill(still: Still): Promise<Uint8Array> {
  const canvas = (await openCanvas()).createCanvas(SIZE.width, SIZE.height);
  new Drawing(still, canvas.getContext("2d")).draw();
  return await canvas.encode("png");
}

/** Draws figures as PNG and SVG without a browser. */
import type { ChartItem } from "chart.js";
import { fontPath } from "./assets.ts";
import { chartConfig } from "./chart_config.ts";
import type { Figure } from "../results/figure.ts";

export type Painter = (figure: Figure) => Promise<{ png: Uint8Array; svg: string }>;

export const FAMILY = "ReportSans";
const SIZES = { wide: { width: 600, height: 420 }, square: { width: 600, height: 630 } };
/** The PNG's pixels to a unit of the drawing: 340 to the inch across a column of 9 cm. */
const DENSITY = 2;

/** Loads the native canvas. Its only font is our own, so that all machines draw the same. */
export async function openCanvas(): Promise<typeof import("@napi-rs/canvas")> {
  // Asked first, since Deno would otherwise stop a finished run at a prompt.
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") {
    throw new Error("the canvas needs Deno's --allow-ffi");
  }
  Deno.env.set("DISABLE_SYSTEM_FONTS_LOAD", "1");
  const library = await import("@napi-rs/canvas");
  const { GlobalFonts } = library;
  if (!GlobalFonts.has(FAMILY) && !GlobalFonts.registerFromPath(fontPath(), FAMILY)) {
    throw new Error(`the font ${fontPath()} cannot be loaded`);
  }
  return library;
}

export async function openPainter(): Promise<Painter> {
  const { createCanvas, SvgExportFlag } = await openCanvas();
  const { Chart, registerables } = await import("chart.js");
  Chart.register(...registerables);
  return async (figure) => {
    const { width, height } = SIZES[figure.square ? "square" : "wide"];
    const draw = (canvas: unknown, devicePixelRatio: number) => {
      const config = chartConfig(figure, FAMILY, width);
      const options = { ...config.options, responsive: false, devicePixelRatio };
      return new Chart(canvas as ChartItem, { ...config, options });
    };
    const raster = createCanvas(width, height);
    const vector = createCanvas(width, height, SvgExportFlag.ConvertTextToPaths);
    const charts = [draw(raster, DENSITY), draw(vector, 1)];
    try {
      const svg = vector.getContent().toString()
        // Without a view box the image would be cropped, not scaled.
        .replace("<svg ", `<svg viewBox="0 0 ${width} ${height}" `);
      return { svg, png: await raster.encode("png") };
    } finally {
      charts.forEach((chart) => chart.destroy());
    }
  };
}

import { assertAlmostEquals } from "@std/assert";
import { openPainter } from "./painter.ts";

Deno.test("with equal scales a circle is round, also on a wide canvas", async () => {
  const angles = Array.from({ length: 201 }, (_, k) => Math.PI * k / 100);
  const circle = (radius) => angles.map((a) => [radius * Math.cos(a), radius * Math.sin(a)]);
  const axis = { label: "", min: -1.1, max: 1.1, hidden: true };
  const paint = await openPainter();
  const { png } = await paint({
    title: "Polar",
    x: axis,
    y: axis,
    equalScales: true,
    series: [
      { label: "1", style: "grid", group: 0, points: circle(1) },
      { label: "", style: "signal", group: 0, points: circle(0.8) },
    ],
  });
  const { createCanvas, loadImage } = await import("@napi-rs/canvas");
  const context = createCanvas(600, 420).getContext("2d");
  context.drawImage(await loadImage(png), 0, 0, 600, 420);
  const { data } = context.getImageData(0, 0, 600, 420);
  const blue = [...Array(600 * 420).keys()].filter((i) => data[4 * i + 2] - data[4 * i] > 60);
  const extent = (values) => Math.max(...values) - Math.min(...values);
  const width = extent(blue.map((i) => i % 600));
  assertAlmostEquals(width, extent(blue.map((i) => Math.floor(i / 600))), 2);
  assertAlmostEquals(width, 280, 30);
});

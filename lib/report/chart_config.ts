import type { ChartConfiguration, ChartDataset, Plugin, PointStyle, Scale, Tick } from "chart.js";
import type { Axis, Figure, Point, Series } from "../results/figure.ts";

/**
 * How chart.js draws a figure. The page holds this function's source, so that it shows just what
 * the image files do: the body must name nothing outside itself.
 */
export function chartConfig(
  figure: Figure,
  family: string,
  width: number,
): ChartConfiguration<"scatter"> {
  // Okabe and Ito's colours, which readers with any colour vision tell apart.
  const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
  // For more series than those.
  colours.push("#7b3294", "#8c613c", "#8a9a1b", "#808890");
  const markers: PointStyle[] = ["circle", "rect", "triangle", "rectRot"];
  const ink = "#1f2328";
  const grey = "#59636e";
  const white = "#ffffff";
  const font = { family, size: 13 };

  interface Look {
    /** None if the points are not joined. */
    lineWidth?: number;
    dash?: number[];
    hasMarkers?: boolean;
    /** In place of the group's. */
    colour?: string;
    legendSymbol?: PointStyle;
    /** Whether the label is written in the chart, and not in the legend. */
    isAnnotated?: boolean;
  }
  const looks: Record<Series["style"], Look> = {
    computed: { lineWidth: 2, hasMarkers: true },
    published: { lineWidth: 1.25, dash: [6, 4], hasMarkers: true },
    signal: { lineWidth: 1.1, legendSymbol: "line" },
    marks: { hasMarkers: true, colour: ink },
    cells: { legendSymbol: "rect" },
    facets: { isAnnotated: true },
    guide: { lineWidth: 1.25, dash: [2, 3], colour: grey, isAnnotated: true },
    bar: { lineWidth: 18, isAnnotated: true },
    grid: { lineWidth: 0.75, colour: "#c4cad1", isAnnotated: true },
  };
  /** From dark blue through green to ochre, and ever lighter. */
  const shadeColour = (shade: number) => `hsl(${260 - 220 * shade}, 75%, ${28 + 20 * shade}%)`;
  const colourOf = ({ group, style, shade }: Series) =>
    looks[style].colour ??
      (shade === undefined ? colours[group % colours.length] : shadeColour(shade));

  function dataset(series: Series): ChartDataset<"scatter"> {
    const { style, group, label, points } = series;
    const { lineWidth, dash = [], hasMarkers, legendSymbol } = looks[style];
    const marker = markers[group % markers.length];
    const markerRadius = marker === "circle" ? 3.75 : 4.75;
    // A triangle would vanish under the other markers where curves coincide.
    const depth = hasMarkers && marker === "triangle" ? 0 : 1;
    return {
      label,
      data: style === "cells" || style === "facets" ? [] : points.map(([x, y]) => ({ x, y })),
      order: style === "grid" ? 2 : depth,
      showLine: lineWidth !== undefined,
      borderColor: colourOf(series),
      backgroundColor: style === "published" ? white : colourOf(series),
      borderWidth: lineWidth ?? 1,
      borderDash: dash,
      borderJoinStyle: "round",
      // Without any tension chart.js merges the points of a pixel's column, which spoils a circle.
      tension: figure.equalScales ? Number.EPSILON : 0,
      pointStyle: legendSymbol ?? marker,
      pointRadius: hasMarkers ? markerRadius : 0,
      pointBorderWidth: 1.25,
      pointHitRadius: hasMarkers ? 6 : 0,
      pointRotation: style === "marks" ? 180 : 0,
    };
  }

  /** chart.js cuts a text that is too long for its place. */
  function wrap(text: string, characters: number): string[] {
    return text.match(new RegExp(`\\S(.{0,${characters - 2}}\\S)?(?= |$)|\\S+`, "g")) ?? [];
  }

  function powerOfTen(exponent: number): string {
    const raised = String(exponent).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);
    return `10${raised.replace("-", "⁻")}`;
  }

  /** All ticks get the same decimals, and very large or small ones the same power of ten. */
  function linearLabel(value: number, all: readonly Tick[]): string {
    const magnitude = Math.floor(Math.log10(Math.max(...all.map((tick) => Math.abs(tick.value)))));
    const exponent = Math.abs(magnitude) > 3 && Number.isFinite(magnitude) ? magnitude : 0;
    const spacing = all.length > 1 ? Math.abs(all[1].value - all[0].value) / 10 ** exponent : 1;
    const decimals = Math.min(15, Math.max(0, Math.ceil(-Math.log10(spacing) - 1e-6)));
    const digits = (value / 10 ** exponent).toFixed(decimals).replace("-", "−");
    if (exponent === 0) return digits;
    return value === 0 ? "0" : `${digits}·${powerOfTen(exponent)}`;
  }

  function decadeTicks({ min, max }: Scale): Tick[] {
    const ticks = [];
    for (let k = Math.ceil(Math.log10(min) - 1e-9); k <= Math.log10(max) + 1e-9; k++) {
      ticks.push({ value: 10 ** k });
    }
    return ticks;
  }

  function scale({ label, log, reverse, min, max, ticks, hidden }: Axis) {
    const tickLabel = (tick: number | string, _index: number, all: Tick[]) => {
      const value = Number(tick);
      if (ticks) return wrap(ticks.find(([at]) => at === value)![1], 18);
      return log ? powerOfTen(Math.round(Math.log10(value))) : linearLabel(value, all);
    };
    return {
      type: log ? "logarithmic" as const : "linear" as const,
      display: !hidden,
      reverse,
      min,
      max,
      title: { display: label !== "", text: label, color: ink, font },
      border: { color: grey },
      grid: { drawOnChartArea: label !== "", color: "#e6e9ec", tickColor: grey, tickLength: 5 },
      ticks: {
        color: ink,
        font,
        padding: 4,
        maxRotation: 0,
        includeBounds: false,
        callback: tickLabel,
      },
      afterBuildTicks(axis: Scale) {
        if (ticks) axis.ticks = ticks.map(([value]) => ({ value }));
        else if (log) axis.ticks = decadeTicks(axis);
      },
    };
  }

  /** Widens the range of the axis that has pixels to spare. */
  function equalizeScales(x: Scale, y: Scale): void {
    const unitsPerPixel = Math.max((x.max - x.min) / x.width, (y.max - y.min) / y.height);
    for (const axis of [x, y]) {
      const middle = (axis.min + axis.max) / 2;
      const halfRange = unitsPerPixel * (axis === x ? x.width : y.height) / 2;
      axis.min = middle - halfRange;
      axis.max = middle + halfRange;
      axis.configure();
    }
  }

  type Context = Scale["ctx"];

  function drawCells(context: Context, series: Series, x: Scale, y: Scale): void {
    const side = (axis: Scale) => Math.abs(axis.getPixelForValue(1) - axis.getPixelForValue(0));
    context.fillStyle = colourOf(series);
    context.globalAlpha = 0.16;
    for (const [first, last] of series.blocks ?? []) {
      const left = x.getPixelForValue(first - 0.5);
      const top = y.getPixelForValue(first - 0.5);
      const size = last - first + 1;
      context.fillRect(left, top, size * side(x), size * side(y));
    }
    context.globalAlpha = 1;
    context.beginPath();
    for (const [column, row] of series.points) {
      const left = x.getPixelForValue(column) - side(x) / 2;
      const top = y.getPixelForValue(row) - side(y) / 2;
      context.rect(left, top, side(x), side(y));
    }
    context.fill();
  }

  function drawFacets(context: Context, { points, shades = [] }: Series, x: Scale, y: Scale): void {
    context.strokeStyle = "#00000038";
    context.lineWidth = 0.5;
    context.lineJoin = "round";
    for (const [k, shade] of shades.entries()) {
      context.beginPath();
      for (const [u, v] of points.slice(4 * k, 4 * k + 4)) {
        context.lineTo(x.getPixelForValue(u), y.getPixelForValue(v));
      }
      context.closePath();
      context.fillStyle = shadeColour(shade);
      context.fill();
      context.stroke();
    }
  }

  function drawLabel(context: Context, { style, label, points }: Series, x: Scale, y: Scale): void {
    const pixel = ([u, v]: Point) => ({ x: x.getPixelForValue(u), y: y.getPixelForValue(v) });
    const start = pixel(points[0]);
    const end = pixel(points.at(-1)!);
    context.fillStyle = style === "bar" ? ink : grey;
    context.textAlign = style === "grid" ? "center" : "left";
    context.textBaseline = style === "guide" ? "top" : "middle";
    if (style === "grid") context.fillText(label, end.x, end.y);
    else if (style === "bar") context.fillText(label, end.x + 6, end.y);
    else context.fillText(label, (start.x + end.x) / 2 + 2, (start.y + end.y) / 2 + 4);
  }

  const annotations: Plugin<"scatter"> = {
    id: "annotations",
    afterLayout({ scales }) {
      if (figure.equalScales) equalizeScales(scales.x, scales.y);
    },
    beforeDraw(chart) {
      chart.ctx.fillStyle = white;
      chart.ctx.fillRect(0, 0, chart.width, chart.height);
    },
    beforeDatasetsDraw({ ctx: context, scales }) {
      context.save();
      for (const series of figure.series) drawFacets(context, series, scales.x, scales.y);
      context.restore();
    },
    afterDatasetsDraw({ ctx: context, scales }) {
      context.save();
      context.font = `${font.size}px ${family}`;
      for (const series of figure.series) {
        if (series.style === "cells") drawCells(context, series, scales.x, scales.y);
        if (looks[series.style].isAnnotated) drawLabel(context, series, scales.x, scales.y);
      }
      context.restore();
    },
  };

  const inLegend = ({ style }: Series) => !looks[style].isAnnotated;
  const hasCells = figure.series.some(({ style }) => style === "cells");
  return {
    type: "scatter",
    data: { datasets: figure.series.map(dataset) },
    plugins: [annotations],
    options: {
      animation: false,
      maintainAspectRatio: false,
      locale: "en",
      layout: { padding: { top: 4, right: 14, bottom: 4, left: 4 } },
      scales: { x: scale(figure.x), y: scale(figure.y) },
      plugins: {
        title: {
          display: true,
          color: ink,
          padding: { top: 4, bottom: 6 },
          text: wrap(figure.title, Math.max(20, Math.floor(width / 8.5))),
          font: { family, size: 14, weight: "normal" },
        },
        legend: {
          display: figure.series.some((series) => inLegend(series) && series.label !== ""),
          // Cells are no data of chart.js's, so a click could not hide them.
          ...(hasCells ? { onClick() {} } : {}),
          labels: {
            color: ink,
            font,
            usePointStyle: true,
            boxHeight: 8,
            padding: 12,
            sort: (a, b) => a.datasetIndex! - b.datasetIndex!,
            filter: ({ datasetIndex }) => inLegend(figure.series[datasetIndex!]),
          },
        },
        tooltip: {
          callbacks: {
            label: ({ dataset, parsed }) => `${dataset.label}: ${parsed.y?.toPrecision(5)}`,
          },
        },
      },
    },
  };
}

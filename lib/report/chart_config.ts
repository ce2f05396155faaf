import type { ChartConfiguration, ChartDataset, Plugin, PointStyle, Scale, Tick } from "chart.js";
import type { Axis, Figure, Series } from "./content.ts";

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
  const markers: PointStyle[] = ["circle", "rect", "triangle", "rectRot"];
  const ink = "#1f2328";
  const grey = "#59636e";
  const font = { family, size: 13 };
  const colourOf = ({ group, style }: Series) =>
    style === "guide" ? grey : style === "marks" ? ink : colours[group % colours.length];

  function dataset(series: Series): ChartDataset<"scatter"> {
    const { style, group, label, points } = series;
    const colour = colourOf(series);
    const isHollow = style === "published";
    const isBare = style === "marks" || style === "cells";
    const widths = { computed: 2, published: 1.25, signal: 1.1, guide: 1.25, bar: 18 };
    const marker = markers[group % markers.length];
    const hasMarkers = style === "computed" || isHollow || style === "marks";
    return {
      label,
      data: style === "cells" ? [] : points.map(([x, y]) => ({ x, y })),
      // A triangle would vanish under the other markers where curves coincide.
      order: hasMarkers && marker === "triangle" ? 0 : 1,
      showLine: !isBare,
      borderColor: colour,
      backgroundColor: isHollow ? "#ffffff" : colour,
      borderWidth: isBare ? 1 : widths[style],
      borderDash: isHollow ? [6, 4] : style === "guide" ? [2, 3] : [],
      borderJoinStyle: "round",
      pointStyle: style === "signal" ? "line" : style === "cells" ? "rect" : marker,
      pointRadius: hasMarkers ? (marker === "circle" ? 3.75 : 4.75) : 0,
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
    return "10" + [...String(exponent)].map((c) => c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[+c]).join("");
  }

  /** All ticks get the same decimals, and very large or small ones the same power of ten. */
  function linearLabel(value: number, all: readonly Tick[]): string {
    const magnitude = Math.floor(Math.log10(Math.max(...all.map((tick) => Math.abs(tick.value)))));
    const exponent = Math.abs(magnitude) > 3 && Number.isFinite(magnitude) ? magnitude : 0;
    const spacing = all.length > 1 ? Math.abs(all[1].value - all[0].value) / 10 ** exponent : 1;
    const decimals = Math.min(15, Math.max(0, Math.ceil(-Math.log10(spacing) - 1e-6)));
    const digits = (value / 10 ** exponent).toFixed(decimals).replace("-", "−");
    return exponent === 0 ? digits : value === 0 ? "0" : `${digits}·${powerOfTen(exponent)}`;
  }

  function scale({ label, log, reverse, min, max, ticks }: Axis) {
    const tickLabel = (value: number | string, _index: number, all: Tick[]) => {
      if (ticks) return wrap(ticks.find(([at]) => at === value)![1], 18);
      return log ? powerOfTen(Math.round(Math.log10(+value))) : linearLabel(+value, all);
    };
    return {
      type: log ? "logarithmic" as const : "linear" as const,
      ...{ reverse, min, max },
      title: { display: label !== "", text: label, color: ink, font },
      border: { color: grey },
      grid: { drawOnChartArea: label !== "", color: "#e6e9ec", tickColor: grey, tickLength: 5 },
      ticks: {
        ...{ color: ink, font, padding: 4, maxRotation: 0, includeBounds: false },
        callback: tickLabel,
      },
      afterBuildTicks(axis: Scale) {
        if (ticks) axis.ticks = ticks.map(([value]) => ({ value }));
        if (ticks || !log) return;
        axis.ticks = [];
        const last = Math.log10(axis.max) + 1e-9;
        for (let k = Math.ceil(Math.log10(axis.min) - 1e-9); k <= last; k++) {
          axis.ticks.push({ value: 10 ** k });
        }
      },
    };
  }

  const annotations: Plugin<"scatter"> = {
    id: "annotations",
    beforeDraw(chart) {
      chart.ctx.fillStyle = "#ffffff";
      chart.ctx.fillRect(0, 0, chart.width, chart.height);
    },
    afterDatasetsDraw({ ctx, scales: { x, y } }) {
      ctx.save();
      ctx.font = `${font.size}px ${family}`;
      for (const series of figure.series) {
        const pixels = series.points.map((
          [u, v],
        ) => [x.getPixelForValue(u), y.getPixelForValue(v)]);
        ctx.fillStyle = series.style === "bar" ? ink : colourOf(series);
        ctx.textAlign = "left";
        ctx.textBaseline = series.style === "bar" ? "middle" : "top";
        if (series.style === "cells") {
          const [dx, dy] = [x, y].map((axis) =>
            Math.abs(axis.getPixelForValue(1) - axis.getPixelForValue(0))
          );
          ctx.globalAlpha = 0.16;
          for (const [first, last] of series.blocks ?? []) {
            const [left, top] = [x, y].map((axis) => axis.getPixelForValue(first - 0.5));
            ctx.fillRect(left, top, (last - first + 1) * dx, (last - first + 1) * dy);
          }
          ctx.globalAlpha = 1;
          ctx.beginPath();
          for (const [u, v] of pixels) ctx.rect(u - dx / 2, v - dy / 2, dx, dy);
          ctx.fill();
        } else if (series.style === "guide") {
          const [[u0, v0], [u1, v1]] = pixels;
          ctx.fillText(series.label, (u0 + u1) / 2 + 2, (v0 + v1) / 2 + 4);
        } else if (series.style === "bar") {
          ctx.fillText(series.label, pixels[1][0] + 6, pixels[1][1]);
        }
      }
      ctx.restore();
    },
  };

  const inLegend = ({ style }: Series) => style !== "guide" && style !== "bar";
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
          ...{ display: true, color: ink, padding: { top: 4, bottom: 6 } },
          text: wrap(figure.title, Math.max(20, Math.floor(width / 8.5))),
          font: { family, size: 14, weight: "normal" },
        },
        legend: {
          display: figure.series.some((one) => inLegend(one) && one.label !== ""),
          // Cells are no data of chart.js's, so it could not hide them.
          ...figure.square && { onClick() {} },
          labels: {
            ...{ color: ink, font, usePointStyle: true, boxHeight: 8, padding: 12 },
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

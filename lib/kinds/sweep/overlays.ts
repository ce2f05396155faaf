/** Draws the variants' figures together: each of their curves becomes a figure of its own. */
import type { Axis, Figure, Series } from "../../results/figure.ts";

/** So many series have a colour of their own. More are shaded from the first to the last. */
const DISTINCT_COLOURS = 7;

const isCurve = ({ style }: Series) => style === "computed" || style === "signal";
const isBackdrop = ({ style }: Series) => style === "grid" || style === "guide";

/** An axis that holds what each of these holds. */
function widest(axes: Axis[]): Axis {
  const bound = (end: "min" | "max") =>
    axes.every((axis) => axis[end] !== undefined)
      ? Math[end](...axes.map((axis) => axis[end]!))
      : undefined;
  const ticks = axes[0].ticks && [...new Map(axes.flatMap((axis) => axis.ticks ?? []))];
  return { ...axes[0], min: bound("min"), max: bound("max"), ticks };
}

/** Keeps what any of the captions says, but for what it says of series that are left out. */
function captionOf(key: string, figures: Figure[]): string {
  const sentences = new Set(figures.flatMap(({ caption }) => caption.split(/(?<=\.) /)));
  const kept = [...sentences].filter((sentence) => !/\b(marks|paper's)\b/.test(sentence));
  return [...kept, `One curve for each value of ${key}.`].join(" ");
}

/** A variant's figures, and its name in a legend. */
export interface Drawn {
  label: string;
  figures: Figure[];
}

export function overlayFigures(key: string, variants: readonly Drawn[]): Figure[] {
  const areMany = variants.length > DISTINCT_COLOURS;
  const curves = variants.flatMap(({ label: whole, figures }, group) => {
    const shade = areMany ? group / (variants.length - 1) : undefined;
    // A long legend names the key only once.
    const label = areMany && group > 0 ? whole.replace(/^.*? = /, "") : whole;
    return figures.flatMap((figure) =>
      figure.series.filter(isCurve).map((curve) => {
        return { figure, name: curve.label, series: { ...curve, label, group, shade } };
      })
    );
  });
  return [...Map.groupBy(curves, ({ figure }) => figure.name).values()].flatMap((ofFigure) => {
    // Curves whose axes are in different units stay apart.
    const alike = Map.groupBy(
      ofFigure,
      ({ figure, name }) => JSON.stringify([name, figure.x.label, figure.y.label]),
    );
    return [...alike.values()].map((members, i): Figure => {
      const [{ figure, name }] = members;
      return {
        ...figure,
        name: alike.size > 1 ? `${figure.name}-${i + 1}` : figure.name,
        title: name ? `${figure.title}, ${name}` : figure.title,
        caption: captionOf(key, members.map(({ figure }) => figure)),
        x: widest(members.map(({ figure }) => figure.x)),
        y: widest(members.map(({ figure }) => figure.y)),
        series: [...figure.series.filter(isBackdrop), ...members.map(({ series }) => series)],
      };
    });
  });
}

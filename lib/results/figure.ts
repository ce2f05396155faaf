/** Figures as plain data. The report draws them, on its page and as image files. */

export type Point = [x: number, y: number];

export interface Axis {
  label: string;
  log?: boolean;
  reverse?: boolean;
  min?: number;
  max?: number;
  /** In place of the automatic ones. */
  ticks?: [value: number, label: string][];
  /** For a figure that brings its own grid, such as a Smith chart. */
  hidden?: boolean;
}

export interface Series {
  /** Written beside a guide, at the end of a bar or a grid line, and otherwise in the legend. */
  label: string;
  /**
   * - `computed`, `published`: markers on a solid or a dashed line
   * - `signal`: a bare line
   * - `marks`: bare markers
   * - `cells`: unit squares
   * - `facets`: quadrilaterals of four points each, painted in order behind all else
   * - `guide`, `bar`: a dotted line or a thick one between two points
   * - `grid`: a faint line behind the data
   */
  style:
    | "computed"
    | "published"
    | "signal"
    | "marks"
    | "cells"
    | "facets"
    | "guide"
    | "bar"
    | "grid";
  /** Series with the same number share a colour and a marker. */
  group: number;
  /** In place of the group's colour: a place from 0 to 1 on a scale of colours. */
  shade?: number;
  /** The same for each of the `facets`. */
  shades?: number[];
  points: Point[];
  /** Squares on the diagonal that are tinted behind `cells`. */
  blocks?: [first: number, last: number][];
}

export interface Figure {
  /** Of its image files, less the extension. */
  name: string;
  title: string;
  caption: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** Drawn on a canvas that is about as high as it is wide. */
  square?: boolean;
  /** A unit is equally long on both axes, so that a circle is round. Both need `min` and `max`. */
  equalScales?: boolean;
}

/** The kinds of source, and what each gives to a run. */
import type { Host } from "../../cpu/host.ts";
import type { Domain } from "../../fem/domain.ts";
import { pointFunctional } from "../../fem/evaluate.ts";
import { verticesOfCells } from "../../fem/simplices.ts";
import type { System } from "../../fem/system.ts";
import type { Load, Window } from "../../solver/series.ts";
import { type Current, currentWindows, type Dipole, pulseWindow, type Span } from "./currents.ts";
import { type PlaneWave, planeWaveWindows } from "./plane_wave/plane_wave.ts";
import { totalCells } from "./plane_wave/wave.ts";
import { regionOf } from "./region.ts";

export type Source = Dipole | Current | PlaneWave;

/** The windows of a source's load. Each is made when it is asked for. */
export function* sourceWindows(
  host: Host,
  system: System,
  source: Source,
  span: Span,
): Generator<Window<Load>, void> {
  switch (source.kind) {
    case "dipole": {
      const shape = pointFunctional(system, source.locations, source.moment);
      return yield* [pulseWindow(shape, source.pulse, span)];
    }
    case "current":
      return yield* currentWindows(host, system, source, span);
    case "plane_wave":
      return yield* planeWaveWindows(system, source, span);
    default:
      source satisfies never;
  }
}

/** Those of the simplices on which a source's loads act. */
export function verticesOfSource(domain: Domain, source: Source): Iterable<number> {
  switch (source.kind) {
    case "dipole":
      return verticesOfCells(domain, source.locations.map(({ cell }) => cell));
    case "current":
      return regionOf(domain, source.form).allVertices();
    case "plane_wave":
      return verticesOfCells(domain, totalCells(source.wave));
  }
}

import { InputError } from "../base/errors.ts";
import { seededNoise } from "../fem/space.ts";
import type { System } from "../fem/system.ts";
import { largestByLanczos } from "../linalg/lanczos.ts";
import type { Engine } from "./engine.ts";

/** λmax of K against the element's own mass, from below and to a relative `tolerance`. */
export async function largestEigenvalue(
  { host, backend }: Engine,
  system: System,
  tolerance: number,
  onProgress?: (fraction: number) => void,
): Promise<number> {
  if (system.unknowns === 0) {
    throw new InputError("the conducting boundaries leave no unknown free. Use a finer mesh.");
  }
  const start = seededNoise(system.space);
  if (!system.element.lumped) {
    return host.largestWithExactMass(system, start, tolerance, onProgress);
  }
  using operator = await backend.load(system);
  using lanczos = await operator.lanczos(start);
  return await largestByLanczos(lanczos, tolerance, onProgress);
}

/** In one isotropic material a mode keeps its shape, and β² = ε(ω) μ ω² − kc², also with a loss. */
import { isotropic } from "../../../fem/tensor.ts";
import { complex, divide, scale, subtract } from "../../../linalg/complex.ts";
import { diagonal, splitCombination, splitOf } from "../../../linalg/complex_arrays.ts";
import { meanPermittivity } from "../../media/permittivity.ts";
import type { ListedMode } from "./catalogue.ts";
import { hasPlainMedia } from "./filling.ts";
import type { Guide } from "./guide.ts";
import type { ModeCurve } from "./mode_set.ts";

export function isUniform(guide: Guide): boolean {
  const materials = guide.filling.map((index) => guide.materials[index]);
  const [{ epsilon: [epsilon], mu: [mu] }] = materials;
  return (materials.length === 1 || hasPlainMedia(guide)) &&
    materials.every((material) =>
      isotropic(epsilon).every((value, i) => value === material.epsilon[i]) &&
      isotropic(mu).every((value, i) => value === material.mu[i])
    );
}

export function uniformCurve(guide: Guide, modes: readonly ListedMode[]): ModeCurve {
  const { section: { domain }, filling: [material], conductorFields } = guide;
  const { epsilon: [frozen], mu: [mu] } = guide.materials[material];
  const magnetic = modes.map((mode) => splitOf(mode.magnetic));
  const at = (omega: number) => {
    const free = scale(mu * omega ** 2, meanPermittivity(domain, material, omega));
    const squares = modes.map(({ cutOff }) => subtract(free, complex(frozen * mu * cutOff ** 2)));
    const electric = magnetic.map((shape, k) =>
      modes[k].family === "TM" ? splitCombination([divide(squares[k], free)], [shape]) : shape
    );
    return { squares: diagonal(squares), electric, magnetic };
  };
  return { guide, conductorFields, at, error: 0, keepsShape: true };
}

/** What a layer can hold. It stretches ε∞ and μ, and neither losses, poles nor sheets. */
import { rounded } from "../../../../base/display.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { type ByKind, kindOfFace } from "../../../../fem/face_kinds.ts";
import type { LayerShape } from "../../../../fem/layer.ts";
import { faceCentre } from "../../../../fem/simplices.ts";
import type { Tensor } from "../../../../fem/tensor.ts";
import { complex } from "../../../../linalg/complex.ts";
import { dispersionOf, permittivityAt } from "../../../../physics/media/permittivity.ts";
import { isInLayer } from "../../../../physics/open_space/sides.ts";
import { type Band, sampleBand } from "../../../../signal/spacing.ts";
import type { Model } from "../../core/model.ts";
import { percent, showPoint } from "../../core/wording.ts";

/** Of |ε − ε∞| / ε∞. Up to a quarter of it is reflected. */
const MISMATCH = { notable: 0.15, most: 0.4 };
const MEND = 'End it before the layer, or use an "absorbing" boundary where it leaves the mesh.';
const SAMPLES = 64;
/** An entry off the diagonal below this share of those on it is what a rotation has rounded. */
const ROUNDING = 1e-12;

/** Whether a face needs no stretching. A metal is near enough to a perfect conductor. */
const IS_MATCHED: ByKind<boolean> = {
  interior: true,
  periodic: true,
  pmc: true,
  pec: true,
  absorbing: true,
  sheet: false,
  metal: true,
  port: false,
};

function isDiagonal([xx, yy, zz, ...others]: Tensor): boolean {
  return others.every((entry) => Math.abs(entry) <= ROUNDING * Math.min(xx, yy, zz));
}

/** The frequency in a band at which ε is furthest from ε∞, or else one at which it is negative. */
function worstMismatch(domain: Domain, material: number, band: Band) {
  const found = sampleBand(band, SAMPLES).flatMap((frequency) =>
    [0, 1, 2].map((axis) => {
      const s = complex(0, 2 * Math.PI * frequency);
      const { re, im } = permittivityAt(domain, material, s, (tensor) => tensor[axis]);
      const instant = domain.materials[material].epsilon[axis];
      return { frequency, mismatch: Math.hypot(re - instant, im) / instant, isNegative: re <= 0 };
    })
  );
  return found.find(({ isNegative }) => isNegative) ??
    found.reduce((worst, one) => one.mismatch > worst.mismatch ? one : worst);
}

/** Refuses a material that the layer cannot take. */
export function checkMaterial(model: Model, material: number, band: Band): void {
  const { domain, show, refuse, warn } = model;
  const name = model.materialNames[material];
  const path = ["materials", name];
  const reaches = `"${name}" reaches into the matched layer`;
  for (const key of ["epsilon", "mu"] as const) {
    if (isDiagonal(domain.materials[material][key])) continue;
    const message = `${reaches}, which cannot take a tensor with entries off the diagonal. ${MEND}`;
    throw refuse([...path, key], message);
  }
  const { frequency, mismatch, isNegative } = worstMismatch(domain, material, band);
  const at = `at ${show.frequency(frequency)}`;
  if (isNegative) {
    const message = `${reaches}, and its permittivity is negative ${at}. The layer would ` +
      `amplify the waves along it. ${MEND}`;
    throw refuse(path, message);
  }
  // Where such a pole makes ε zero, a wave without curl grows, and the viscosity cannot reach it.
  const branches = dispersionOf(domain, material).flatMap(({ admittance }) => admittance.branches);
  if (branches.some(({ inductance }) => inductance > 0)) {
    const message = `${reaches}, in which a Drude or Lorentz pole is unstable, even one far from ` +
      `the band. ${MEND} Or give it a constant "epsilon" and a "loss_tangent".`;
    throw refuse([...path, "poles"], message);
  }
  if (mismatch <= MISMATCH.notable) return;
  const finding = `${reaches}, which is matched to a constant, lossless permittivity. Loss and ` +
    `dispersion change it by ${percent(mismatch)} ${at}`;
  if (mismatch > MISMATCH.most) {
    const limit = `${100 * MISMATCH.most} %`;
    throw refuse(path, `${finding}, and the layer takes at most ${limit}. ${MEND}`);
  }
  const reflected = `so up to ${rounded(25 * mismatch, 2)} % of a wave is reflected`;
  warn(path, `${finding}, ${reflected}. ${MEND}`);
}

export function adviseOnSheets({ domain, facesOfKey, warn }: Model, layer: LayerShape): void {
  for (const [name, faces] of Object.entries(facesOfKey)) {
    const face = faces.find((one) =>
      !IS_MATCHED[kindOfFace(domain, one)] && isInLayer(layer, faceCentre(domain, one))
    );
    if (face === undefined) continue;
    const message = "the sheet reaches into the matched layer near " +
      `${showPoint(domain, faceCentre(domain, face))}. The layer is not matched to it, and ` +
      'reflects the waves along it. End it before the layer, or make it "pec" there.';
    warn(["boundaries", name], message);
  }
}

/** Refuses or warns of the materials and sheets that the layer is not matched to. */
import type { BoundDomain } from "../../../case/binding.ts";
import type { Domain } from "../../../fem/domain.ts";
import { kindOfFace } from "../../../fem/face_kinds.ts";
import type { LayerShape } from "../../../fem/layer.ts";
import { faceCentre } from "../../../fem/simplices.ts";
import {
  hasUnstablePole,
  IS_MATCHED,
  isDiagonal,
  worstMismatch,
} from "../../../physics/open_space/layer_media.ts";
import { isInLayer } from "../../../physics/open_space/sides.ts";
import { percent, placed, rounded, showFrequency, showPoint } from "../advice/wording.ts";
import type { CaseReader, Range } from "../reading.ts";

/** Of |ε − ε∞| / ε∞. Up to a quarter of it is reflected. */
const MISMATCH = { notable: 0.15, most: 0.4 };
const MEND = 'End it before the layer, or use an "absorbing" boundary where it leaves the mesh.';

/** Refuses a material that the layer cannot take. `band` is in the solver's units. */
export function* checkMaterial(
  read: CaseReader,
  domain: Domain,
  name: string,
  material: number,
  band: Range,
): Generator<string> {
  const path = ["materials", name];
  const reaches = `"${name}" reaches into the matched layer`;
  for (const key of ["epsilon", "mu"] as const) {
    if (isDiagonal(domain.materials[material][key])) continue;
    const message = `${reaches}, which cannot take a tensor with entries off the diagonal. ${MEND}`;
    throw read.source.refuse([...path, key], message);
  }
  const { frequency, mismatch, isNegative } = worstMismatch(domain, material, band);
  const at = `at ${showFrequency(read, frequency)}`;
  if (isNegative) {
    const message = `${reaches}, and its permittivity is negative ${at}. The layer would ` +
      `amplify the waves along it. ${MEND}`;
    throw read.source.refuse(path, message);
  }
  if (hasUnstablePole(domain, material)) {
    const message = `${reaches}, in which a Drude or Lorentz pole is unstable, even one far from ` +
      `the band. ${MEND} Or give it a constant "epsilon" and a "loss_tangent".`;
    throw read.source.refuse([...path, "poles"], message);
  }
  if (mismatch <= MISMATCH.notable) return;
  const finding = `${reaches}, which is matched to a constant, lossless permittivity. Loss and ` +
    `dispersion change it by ${percent(mismatch)} ${at}`;
  if (mismatch > MISMATCH.most) {
    const limit = `${100 * MISMATCH.most} %`;
    throw read.source.refuse(path, `${finding}, and the layer takes at most ${limit}. ${MEND}`);
  }
  const reflected = `so up to ${rounded(25 * mismatch, 2)} % of a wave is reflected`;
  yield placed(read, path, `${finding}, ${reflected}. ${MEND}`);
}

export function* adviseOnSheets(
  read: CaseReader,
  domain: BoundDomain,
  layer: LayerShape,
): Generator<string> {
  for (const [name, faces] of Object.entries(domain.facesOfKey)) {
    const face = faces.find((one) =>
      !IS_MATCHED[kindOfFace(domain, one)] && isInLayer(layer, faceCentre(domain, one))
    );
    if (face === undefined) continue;
    const message = `the sheet reaches into the matched layer near ` +
      `${
        showPoint(domain, faceCentre(domain, face))
      }. The layer is not matched to it, and reflects the ` +
      'waves along it. End it before the layer, or make it "pec" there.';
    yield placed(read, ["boundaries", name], message);
  }
}

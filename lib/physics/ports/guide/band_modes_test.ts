import { assertLess } from "@std/assert";
import { discMesh, filled, gridMesh, steps } from "../../../../testing/cross_sections.ts";
import { VACUUM, withConductions } from "../../../fem/domain.ts";
import { facesOfKind, withFaces } from "../../../fem/face_kinds.ts";
import { faceCentre } from "../../../fem/simplices.ts";
import { isotropic } from "../../../fem/tensor.ts";
import {
  complex,
  divide,
  magnitude,
  multiply,
  squareRoot,
  subtract,
} from "../../../linalg/complex.ts";
import { resistor } from "../../../signal/circuit.ts";
import { ModalLine } from "../modal_line.ts";
import { listModes } from "./catalogue.ts";
import { frozenMaterial, frozenSection } from "./filling.ts";
import { Guide } from "./guide.ts";

const inductor = (inductance) => ({
  ...resistor(0),
  branches: [{ inductance, resistance: 0, elastance: 0 }],
});
const isPlate = (_, y) => Math.abs(y - 0.5) > 0.499;

/** The conductors, or some of them, become a sheet. */
function withSheet({ domain, ends }, admittance, isSheet = (_centre) => true) {
  const faces = facesOfKind(domain, "pec").filter((face) => isSheet(faceCentre(domain, face)));
  return {
    domain: withConductions(withFaces(domain, "sheet", faces), [{ place: { faces }, admittance }]),
    ends,
  };
}

function lineOf({ domain, ends }, lowest, highest) {
  const frozenAt = (lowest + highest) / 2;
  const materials = domain.materials.map((_, index) => frozenMaterial(domain, index, frozenAt));
  const guide = new Guide(frozenSection(domain, ends[0], frozenAt), materials);
  return new ModalLine(guide, listModes(guide, 2), { place: 0 }, { lowest, highest, frozenAt });
}

function assertNear(found, expected, share) {
  assertLess(
    magnitude(subtract(found, expected)),
    share * magnitude(expected),
    JSON.stringify([found, expected]),
  );
}

Deno.test("plates of a film carry its slow surface wave, however poorly it conducts", () => {
  for (const inductance of [0.02, 30]) {
    const plates = filled(gridMesh([0, 0.1], steps(0, 1, 8)), { isMetal: isPlate });
    // The field goes as cosh(q y), with q tanh(q/2) = ω² L.
    const omegaOf = (q) => Math.sqrt(q * Math.tanh(q / 2) / inductance);
    const line = lineOf(withSheet(plates, inductor(inductance)), omegaOf(0.001), omegaOf(0.3));
    for (const q of [0.001, 0.0123, 0.27, 0.4]) {
      assertNear(line.at(omegaOf(q)).wavenumber, complex(Math.hypot(q, omegaOf(q))), 1e-4);
    }
  }
});

Deno.test("resistive plates round a leaking layer follow the telegrapher's equations over six decades", () => {
  const plates = filled(gridMesh([0, 0.1], steps(0, 1, 4)), {
    materials: [VACUUM, { ...VACUUM, epsilon: isotropic(4), sigma: 1e-5 }],
    materialAt: (_, y) => +(y < 0.25),
    isMetal: isPlate,
  });
  const line = lineOf(withSheet(plates, resistor(1e4)), 1e-9, 1e-3);
  for (const omega of [1e-9, 3.3e-8, 2.1e-6, 1.7e-5, 7e-4]) {
    const series = complex(2e-4 / 0.1, omega / 0.1);
    const layer = divide(complex(2.5), complex(1e-5, 4 * omega));
    const across = complex(layer.re, layer.im - 7.5 / omega);
    const { wavenumber, impedance } = line.at(omega);
    assertNear(multiply(complex(0, 1), wavenumber), squareRoot(divide(series, across)), 2e-4);
    assertNear(impedance, squareRoot(multiply(series, across)), 2e-4);
  }
});

Deno.test("a round guide's degenerate mode has the attenuation of its resistive wall", () => {
  const line = lineOf(withSheet(filled(discMesh(3)), resistor(1e4)), 2, 2.3);
  const cutOff = 1.8411838;
  for (const omega of [2, 2.21]) {
    const ratio = (cutOff / omega) ** 2;
    const attenuation = 1e-4 / Math.sqrt(1 - ratio) * (ratio + 1 / (cutOff ** 2 - 1));
    assertNear(complex(-line.at(omega).wavenumber.im), complex(attenuation), 3e-3);
  }
});

Deno.test("a resistive card along the middle of a guide gives the root of its transverse resonance", () => {
  const isMetal = (x, _, isWall) => isWall || Math.abs(x - 1) < 1e-9;
  const guide = filled(gridMesh(steps(0, 2, 12), [0, 0.2]), { isMetal });
  const line = lineOf(withSheet(guide, resistor(0.5), ([x]) => Math.abs(x - 1) < 1e-9), 1.8, 2.6);
  const omega = 2.05;
  const { wavenumber } = line.at(omega);
  // The field is sin(k x) up to the card, where 2 k cot k = −iωY.
  const k = squareRoot(subtract(complex(omega ** 2), multiply(wavenumber, wavenumber)));
  const cotangent = divide(
    complex(Math.sin(2 * k.re), -Math.sinh(2 * k.im)),
    complex(Math.cosh(2 * k.im) - Math.cos(2 * k.re)),
  );
  assertNear(multiply(k, cotangent), complex(0, -omega * 0.5 / 2), 1e-3);
});

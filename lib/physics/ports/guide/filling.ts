/** What the media and the sheets that depend on frequency are to a guide's modes. */
import type { Domain, Material } from "../../../fem/domain.ts";
import { type ByKind, facesWhere, kindOfFace } from "../../../fem/face_kinds.ts";
import type { Tensor } from "../../../fem/tensor.ts";
import { complex, magnitude } from "../../../linalg/complex.ts";
import { admittanceAt } from "../../../signal/circuit.ts";
import { permittivityAt } from "../../media/permittivity.ts";

/** A sheet of this many times the vacuum's admittance is a conductor to a mode. */
const METAL_ADMITTANCE = 50;

function trace([xx, yy, zz]: Tensor): number {
  return xx + yy + zz;
}

/** A material at an angular frequency, with the real part of its permittivity for `epsilon`. */
export function frozenMaterial(
  domain: Domain,
  index: number,
  omega: number,
): Material & { lossTangent: number } {
  const permittivity = (pick: (tensor: Tensor) => number) =>
    permittivityAt(domain, index, complex(0, omega), pick);
  const entry = (i: number) => permittivity((tensor) => tensor[i]).re;
  const { re, im } = permittivity(trace);
  return {
    ...domain.materials[index],
    epsilon: [entry(0), entry(1), entry(2), entry(3), entry(4), entry(5)],
    lossTangent: -im / re,
  };
}

/** The relative change of a material's permittivity from one angular frequency to another. */
export function permittivityChange(domain: Domain, index: number, from: number, to: number) {
  const [before, after] = [from, to].map((omega) => frozenMaterial(domain, index, omega).epsilon);
  return trace(after) / trace(before) - 1;
}

/** Whether a face that meets a cross-section holds its modes' field at zero. */
const HOLDS_MODE: ByKind<"always" | "if it conducts well" | "never"> = {
  interior: "never",
  periodic: "never",
  pmc: "never",
  pec: "always",
  absorbing: "never",
  sheet: "if it conducts well",
  metal: "if it conducts well",
  port: "never",
};

/** The faces that are conductors to a mode at an angular frequency. */
export function wallsOfModes(domain: Domain, omega: number): number[] {
  const sheets = (domain.conductions ?? []).flatMap(({ place, admittance }) => {
    const conductsWell = magnitude(admittanceAt(admittance, omega)) > METAL_ADMITTANCE;
    return "faces" in place && conductsWell ? [...place.faces] : [];
  });
  return [
    ...facesWhere(domain, (kind) => HOLDS_MODE[kind] === "always"),
    ...sheets.filter((face) => HOLDS_MODE[kindOfFace(domain, face)] !== "never"),
  ];
}

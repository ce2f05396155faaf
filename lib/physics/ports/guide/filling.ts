/** What the media and the sheets that depend on frequency are to a guide's modes. */
import type { Domain, Material } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { type ByKind, facesWhere, kindOfFace } from "../../../fem/face_kinds.ts";
import { verticesOfFace, verticesOfFaces } from "../../../fem/simplices.ts";
import type { Tensor } from "../../../fem/tensor.ts";
import { complex, magnitude } from "../../../linalg/complex.ts";
import { dot } from "../../../linalg/dense.ts";
import { edgesOfFace } from "../../../mesh/topology.ts";
import { admittanceAt } from "../../../signal/circuit.ts";
import { dispersionOf, permittivityAt } from "../../media/permittivity.ts";
import type { Side } from "./assembly.ts";
import { type CrossSection, crossSectionOf } from "./cross_section.ts";
import type { Guide } from "./guide.ts";

/** A sheet of this many times the vacuum's admittance is a conductor to a mode. */
const METAL_ADMITTANCE = 50;
/** A sheet whose normal has this cosine with the port's lies beside it, and is no part of the guide. */
const IN_PLANE = 0.99;

function trace([xx, yy, zz]: Tensor): number {
  return xx + yy + zz;
}

/** A material at an angular frequency, with the real part of its permittivity for `epsilon`. */
export function frozenMaterial(domain: Domain, index: number, omega: number): Material {
  const entry = (i: number) =>
    permittivityAt(domain, index, complex(0, omega), (tensor) => tensor[i]).re;
  return {
    ...domain.materials[index],
    epsilon: [entry(0), entry(1), entry(2), entry(3), entry(4), entry(5)],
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

/** The sheets and metals of a domain. */
function sheetsOf(domain: Domain) {
  return (domain.conductions ?? []).flatMap(({ place, admittance }) => {
    const isOwn = (face: number) => HOLDS_MODE[kindOfFace(domain, face)] === "if it conducts well";
    return "faces" in place ? { faces: [...place.faces].filter(isOwn), admittance } : [];
  });
}

/**
 * The cross-section whose modes the true ones are followed from, at an angular frequency. Its walls
 * are the good conductors, and also inductive films where it would have no line without them.
 */
export function frozenSection(domain: Domain, faces: Uint32Array, omega: number): CrossSection {
  const perfect = facesWhere(domain, (kind) => HOLDS_MODE[kind] === "always");
  const sheets = sheetsOf(domain).map((sheet) => ({
    ...sheet,
    value: admittanceAt(sheet.admittance, omega),
  }));
  const walledBy = (some: typeof sheets) =>
    crossSectionOf(domain, faces, [...perfect, ...some.flatMap((sheet) => sheet.faces)]);
  const good = sheets.filter(({ value }) => magnitude(value) > METAL_ADMITTANCE);
  const films = sheets.filter((sheet) => !good.includes(sheet) && -sheet.value.im > sheet.value.re);
  const section = walledBy(good);
  if (section.conductors.length > 1 || films.length === 0) return section;
  const withFilms = walledBy([...good, ...films]);
  return withFilms.conductors.length > 1 ? withFilms : section;
}

/** The sheets that run along a guide, each with the lines in which they meet its cross-section. */
export function sheetsAlong({ domain, faces, plane }: CrossSection) {
  const sides = new Map<number, Side>();
  faces.forEach((face, triangle) =>
    edgesOfFace(domain.topology, face).forEach((edge, local) =>
      sides.set(edge, { edge, triangle, local })
    )
  );
  const vertices = new Set(verticesOfFaces(domain, faces));
  const runsAlong = (face: number) =>
    verticesOfFace(domain, face).some((vertex) => vertices.has(vertex)) &&
    Math.abs(dot(viewFace(domain, face).normal, plane.normal)) < IN_PLANE;
  const linesOf = (face: number) =>
    edgesOfFace(domain.topology, face).flatMap((edge) => sides.get(edge) ?? []);
  return sheetsOf(domain)
    .map(({ faces, admittance }) => ({
      lines: faces.filter(runsAlong).flatMap(linesOf),
      admittance,
    }))
    .filter(({ lines }) => lines.length > 0);
}

/** Whether a guide's materials have no loss, and are the same at all frequencies. */
export function hasPlainMedia({ section: { domain }, filling }: Guide): boolean {
  return filling.every((index) =>
    domain.materials[index].sigma === 0 && dispersionOf(domain, index).length === 0
  );
}

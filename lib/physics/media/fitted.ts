/** What is fitted over a band of frequencies: loss tangents, metals and matched walls. */
import { type Domain, withConductions } from "../../fem/domain.ts";
import { admittance } from "../../fem/face.ts";
import { facesOfKind, withFaces } from "../../fem/face_kinds.ts";
import { isInnerFace } from "../../fem/simplices.ts";
import { meanValue, scaleTensor } from "../../fem/tensor.ts";
import { complex, magnitude, scale, squareRoot, subtract } from "../../linalg/complex.ts";
import { type Fit, fitAdmittance } from "../../signal/passive_fit.ts";
import { type Band, sampleBand } from "../../signal/spacing.ts";
import { fitLossTangent, fitRoundWire, fitSkinEffect } from "./laws.ts";
import type { Metal, MetalPart } from "./metal.ts";
import { dispersionOf, meanPermittivity } from "./permittivity.ts";

/** The steps see a medium at a slightly higher frequency than the field has. */
const TOP_MARGIN = 1.03;
/** Of a matched wall's admittance. Half of it is reflected. */
const MATCH_TOLERANCE = 0.01;

const angular = ([low, high]: Band): Band => [2 * Math.PI * low, 2 * Math.PI * high * TOP_MARGIN];

/** The material keeps its ε′ at the angular frequency `at`. The fit's admittance is s ε(s) over that. */
export function withLossTangent(
  domain: Domain,
  material: number,
  { tangent, at, band }: { tangent: number; at: number; band: Band },
): Fit & { domain: Domain } {
  const fit = fitLossTangent(tangent, at, angular(band));
  const { epsilon, ...rest } = domain.materials[material];
  const instant = { ...rest, epsilon: scaleTensor(fit.admittance.capacitance, epsilon) };
  const materials = domain.materials.with(material, instant);
  const admittance = { ...fit.admittance, capacitance: 0 };
  const loss = { place: { material, tensor: epsilon }, admittance };
  return { ...fit, domain: withConductions({ ...domain, materials }, [loss]) };
}

/** One for the parts of each depth, from the first that has it. */
export function metalSheets(domain: Domain, metal: Metal, parts: MetalPart[], band: Band) {
  return [...Map.groupBy(parts, ({ depth }) => depth)].map(([depth, alike]) => {
    const own = Uint32Array.from(alike.flatMap(({ faces }) => faces)).sort();
    // A face that is not slit stands for both of the metal's sides, so it counts twice.
    const faces = Uint32Array.from([...own, ...own.filter((face) => isInnerFace(domain, face))]);
    return { ...fitSkinEffect(metal.conductivity, metal.mu, angular(band), depth), faces, depth };
  });
}

export const metalWire = ({ conductivity, mu }: Metal, radius: number, band: Band): Fit =>
  fitRoundWire(conductivity, mu, angular(band), radius);

/**
 * The absorbing condition knows only ε∞, so a sheet of √(ε(s)/μ) takes its place if it has to.
 * Undefined unless the material is dispersive and has absorbing faces.
 */
export function withMatchedWalls(domain: Domain, material: number, band: Band) {
  const { materials, materialOf, topology: { faceCells } } = domain;
  const faces = facesOfKind(domain, "absorbing")
    .filter((face) => materialOf[faceCells[2 * face]] === material);
  if (faces.length === 0 || dispersionOf(domain, material).length === 0) return undefined;
  const { mu } = materials[material];
  const target = (omega: number) =>
    squareRoot(scale(1 / meanValue(mu), meanPermittivity(domain, material, omega)));
  const plain = complex(admittance(materials[material]));
  const suits = (omega: number) =>
    magnitude(subtract(target(omega), plain)) <= MATCH_TOLERANCE * plain.re;
  if (sampleBand(angular(band), 64).every(suits)) return { domain, error: 0 };
  const request = { target, band: angular(band), tolerance: MATCH_TOLERANCE, mostBranches: 5 };
  const fit = fitAdmittance(request);
  const sheet = { place: { faces }, admittance: fit.admittance };
  return { domain: withConductions(withFaces(domain, "sheet", faces), [sheet]), error: fit.error };
}

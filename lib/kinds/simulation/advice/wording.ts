/** The pieces that the warnings share. */
import type { KeyPath } from "../../../case/source.ts";
import { formatQuantity } from "../../../case/units.ts";
import type { Domain } from "../../../fem/domain.ts";
import { formatPoint, meshBox } from "../../../mesh/extent.ts";
import type { Impurity } from "../../../physics/open_space/open_space.ts";
import type { CaseReader } from "../reading.ts";

/** A message behind its file, line and key, as a refusal has them. */
export function placed(
  { source }: Pick<CaseReader, "source">,
  path: KeyPath,
  message: string,
): string {
  return source.refuse(path, message).message;
}

export const rounded = (value: number, digits = 3) => Number(value.toPrecision(digits));

export const percent = (share: number, digits = 2) => `${rounded(100 * share, digits)} %`;

export const IMPURITIES: Record<Impurity, string> = {
  conducting: "conducts",
  dispersive: "is lossy or dispersive",
  anisotropic: "is anisotropic",
};

export function showPoint({ mesh }: Domain, point: readonly number[]): string {
  return formatPoint(meshBox(mesh), point);
}

/** `length` is in the mesh's unit. */
export function showLength({ scales }: Pick<CaseReader, "scales">, length: number): string {
  return formatQuantity(length * scales.length, "length", scales.si, 3);
}

/** `time` is in the solver's units. */
export function showTime({ scales }: Pick<CaseReader, "scales">, time: number): string {
  return formatQuantity(time * scales.time, "time", scales.si, 3);
}

/** `frequency` is in the solver's units. */
export function showFrequency({ scales }: Pick<CaseReader, "scales">, frequency: number): string {
  return formatQuantity(frequency / scales.time, "frequency", scales.si, 3);
}

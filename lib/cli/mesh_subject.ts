/** What `tetwave mesh` describes: the mesh of a file or of a simulation. */
import { InputError } from "../base/errors.ts";
import { type MeshOptions, readMeshFile } from "../case/mesh_file.ts";
import { parseQuantity } from "../case/units.ts";
import { validate } from "../case/validate.ts";
import { loadMesh } from "../kinds/simulation/core/load_mesh.ts";
import { openReader } from "../kinds/simulation/core/reader.ts";
import { withImpliedKeys } from "../kinds/simulation/implied_keys.ts";
import { simulationSchema } from "../kinds/simulation/schema.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { badFlag } from "./flags.ts";
import { keepScript, NO_SHAPES } from "./mesh_script.ts";
import { readChangedCase, type Setting, settingsOf } from "./set_flag.ts";
import { type Invocation, userPath } from "./verb.ts";

/** `metres` is the length of the mesh's unit, if that is known. */
type Subject = { mesh: Mesh; metres?: number };
type Warn = (message: string) => void;

function meshOptions(invocation: Invocation): MeshOptions {
  const { size } = invocation.values;
  if (size !== undefined && !(Number(size) > 0 && Number(size) < Infinity)) {
    throw badFlag("size", "a positive number, in the mesh's unit", size);
  }
  const numbers = settingsOf(invocation).map(({ key, value }) => {
    if (value === "" || !Number.isFinite(Number(value))) throw badFlag("set", "a number", value);
    return [key.replace(/^mesh\.numbers\./, ""), Number(value)];
  });
  return { numbers: Object.fromEntries(numbers), size: size ? Number(size) : undefined };
}

async function metresOf(unit: string): Promise<number> {
  const metres = await parseQuantity(unit, "length", true).catch(() => NaN);
  if (metres > 0) return metres;
  throw badFlag("unit", "a unit of length, as mm, um or in", unit);
}

async function ofFile(path: string, invocation: Invocation, warn: Warn): Promise<Subject> {
  const { unit, script } = invocation.values;
  if (script !== undefined) throw new InputError(NO_SHAPES);
  const metres = unit === undefined ? undefined : await metresOf(unit);
  const { mesh, warnings } = await readMeshFile(path, { ...meshOptions(invocation), unit });
  warnings.forEach((warning) => warn(warning));
  return { mesh, metres };
}

/** A bare name is one of the mesh's numbers, as it is for a .geo file. */
function caseSettings(invocation: Invocation): Setting[] {
  const ofFlags = ["size", "unit"].flatMap((name) => {
    const value = invocation.values[name];
    return value === undefined ? [] : [{ flag: `--${name} ${value}`, key: `mesh.${name}`, value }];
  });
  const typed = settingsOf(invocation).map((setting) => {
    const isNumber = !/[.[]/.test(setting.key);
    return isNumber ? { ...setting, key: `mesh.numbers.${setting.key}` } : setting;
  });
  return [...typed, ...ofFlags];
}

async function ofCase(path: string, invocation: Invocation, warn: Warn): Promise<Subject> {
  const source = await readChangedCase(path, caseSettings(invocation));
  if (source.warning) warn(source.warning);
  const given = validate(source, simulationSchema);
  const spec = await withImpliedKeys(given, source);
  const { script } = invocation.values;
  if (script !== undefined) await keepScript(given, spec, source, script);
  const { scales } = await openReader(source, spec.mesh.unit);
  const { mesh } = await loadMesh(spec, source, warn);
  return { mesh, metres: scales.si ? scales.length : undefined };
}

export function readSubject(invocation: Invocation, warn: Warn): Promise<Subject> {
  const path = userPath(invocation.operands[0]);
  return (/\.jsonc?$/i.test(path) ? ofCase : ofFile)(path, invocation, warn);
}

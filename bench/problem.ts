/** What every measurement is taken on: the paper's first test, with its dearest element. */
import { parseExpression } from "../lib/case/expression.ts";
import { exactSolutionCode } from "../lib/case/field_code.ts";
import { uniformDomain } from "../lib/fem/domain.ts";
import { createElement, type ElementName } from "../lib/fem/element.ts";
import type { FieldCode } from "../lib/fem/field.ts";
import { seededNoise } from "../lib/fem/space.ts";
import { buildSystem, type System } from "../lib/fem/system.ts";
import { cellsAtLevel, cubeMesh } from "../lib/mesh/cube.ts";
import type { Mesh } from "../lib/mesh/mesh.ts";
import type { Backend, Stepper, Substep } from "../lib/scheme/backend.ts";

export const ELEMENT = "EJ1*";
export const PAPER_END = 2;

export const paperStep = (level: number): number => 0.02 * 2 ** -level;
export const tetrahedraAt = (level: number): number => 6 * cellsAtLevel("jittered", level) ** 3;
export const meshAt = (level: number): Mesh =>
  cubeMesh("jittered", cellsAtLevel("jittered", level));

export function systemOn(mesh: Mesh, name: ElementName = ELEMENT): System {
  return buildSystem(uniformDomain(mesh), createElement({ name }));
}

/** cos(t) F(x). peers/fenicsx_span.py has the same field. */
export async function exactField(): Promise<FieldCode> {
  const components = ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * sin(pi*y)", "0"];
  return exactSolutionCode(await Promise.all(components.map((text) => parseExpression(text))));
}

/** What the contestants of one level are given. */
export interface Problem {
  level: number;
  system: System;
  step: number;
  /** A random field, so that every entry of the matrices shows in a result. */
  start: Float64Array;
}

export function problemAt(level: number): Problem {
  const system = systemOn(meshAt(level));
  return { level, system, step: paperStep(level), start: seededNoise(system.space) };
}

export interface Stepped {
  system: System;
  step: number;
  substeps?: Substep[];
}

/** A stepper with a random field at rest. What it holds is left in `stack`. */
export async function noisyStepper(
  backend: Backend,
  { system, step, substeps }: Stepped,
  stack: DisposableStack,
): Promise<Stepper> {
  const operator = stack.use(await backend.load(system));
  const stepper = stack.use(await operator.stepper(step, substeps));
  const u = seededNoise(system.space);
  await stepper.writeState({ u, v: new Float64Array(u.length) });
  return stepper;
}

import { stepMatrices } from "../fem/blocks.ts";
import { conjugateGradients } from "../linalg/conjugate_gradients.ts";
import type { LinearMap } from "../linalg/vectors.ts";
import type { Run, Scheme } from "./stepper.ts";

const TOLERANCE = 1e-12;

/** The step without lumping: a solve with M + τS/2, which is what the paper's method avoids. */
export function exactMassScheme({ workspace, scope, vectors, u, v, step }: Run): Scheme {
  const { system } = workspace;
  const { stiffness, mass } = system.metrics;
  const { inverse, damping, conductionMetric } = stepMatrices(system, step);
  const operator = (metrics: Partial<typeof system.metrics>) =>
    workspace.operator(scope, workspace.operatorPass(metrics));
  const applyStiffness = operator({ stiffness });
  const applyMass = operator({ mass });
  const dampers = [
    ...damping ? [workspace.blockOperator(scope, damping)] : [],
    ...conductionMetric ? [operator({ mass: conductionMetric })] : [],
  ];
  const [force, work, acceleration] = [vectors.create(), vectors.create(), vectors.create()];
  const addDamping = (out: Float64Array, scale: number, x: Float64Array) => {
    for (const damper of dampers) {
      damper(work, x);
      vectors.combine(out, 1, out, scale, work);
    }
  };
  const matrix: LinearMap = (out, x) => {
    applyMass(out, x);
    addDamping(out, step / 2, x);
  };
  const solve = conjugateGradients(vectors, matrix, workspace.blockOperator(scope, inverse));
  const energy = () => {
    applyMass(work, v);
    const kinetic = vectors.dot(v, work);
    applyStiffness(work, u);
    return (kinetic + vectors.dot(u, work) - step * vectors.dot(v, work)) / 2;
  };

  return {
    bind(drive, driveScope) {
      const loads = drive.loads.map((load) => "slots" in load ? load : driveScope.share(load));
      const references = drive.references.map((vector) => driveScope.share(vector));
      const norms = references.length > 0 ? workspace.norms(driveScope) : undefined;
      return (ofLoads, ofReferences, wantsEnergy) => {
        references.forEach((vector, k) =>
          vectors.combine(work, 1, k ? work : u, -ofReferences[k], vector)
        );
        const errors = norms?.(work);
        applyStiffness(force, u);
        addDamping(force, 1, v);
        loads.forEach((load, k) => {
          if ("slots" in load) {
            load.slots.forEach((slot, i) => force[slot] -= ofLoads[k] * load.values[i]);
          } else vectors.combine(force, 1, force, -ofLoads[k], load);
        });
        solve(acceleration, force, TOLERANCE);
        vectors.combine(v, 1, v, -step, acceleration);
        vectors.combine(u, 1, u, step, v);
        return { errors, energy: wantsEnergy ? energy() : undefined };
      };
    },
  };
}

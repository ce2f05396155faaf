/** The commented cases that `init` writes, by their kind. */
import { SCHEMA_FILE } from "../kinds/kinds.ts";

const CONVERGENCE = `// A convergence study: the errors against an exact field, and their orders.
{
  // Lets an editor complete and explain the keys.
  "$schema": "./${SCHEMA_FILE}",
  "kind": "convergence",
  // Level k has h = 2^-k. For Gmsh files: [{ "file": "a.msh", "h": 0.5 }, ...]
  "meshes": { "cube": "jittered", "levels": [1, 2, 3] },
  // Also "N1", and { "name": "EJ1*", "gamma": 2 }.
  "elements": ["EJ1", "EJ1*"],
  // By group name or number; "*" is the rest. A number, three diagonal entries or a 3x3 matrix.
  "materials": { "*": { "epsilon": 1, "mu": 1 } },
  // Any smooth field of x, y, z and t. Its curl and time derivatives are derived for you.
  "solution": ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * sin(pi*y)", "0"],
  // A step above the stability limit is refused, and the message states the limit.
  "time": { "end": 1, "step": "0.02 * h" },
  // A value outside its range makes the command exit with 1.
  "expect": [{ "element": "EJ1", "of": "l2_eoc", "between": [1.55, 2.45], "from_level": 3 }]
}
`;

const SIMULATION =
  `// A simulation: a pulse rings in a closed metal box, and its resonances are found.
{
  // Lets an editor complete and explain the keys.
  "$schema": "./${SCHEMA_FILE}",
  "kind": "simulation",
  // For a Gmsh file: { "file": "device.msh", "unit": "mm" }
  "mesh": { "box": [100, 80, 60], "cells": 4, "unit": "mm" },
  "element": "EJ1+",
  // By group name or number; "*" is the rest.
  "materials": { "*": { "epsilon": 1 } },
  // Also "pmc" and "absorbing". The box's faces are xmin, xmax, ..., zmax.
  "boundaries": { "*": "pec" },
  "sources": [{
    "dipole": [29, 31, 17],
    "direction": [1, 1, 1],
    "pulse": { "frequency": "2.5 GHz", "bandwidth": "1 GHz" }
  }],
  // Each probe gives three columns of probes.csv.
  "probes": { "a": [73, 52, 41] },
  // The exact ones are 2.3995, 2.9135 and 3.1228 GHz.
  "resonances": { "between": ["2 GHz", "3.2 GHz"] },
  "time": { "end": "20 ns" }
}
`;

export const STARTERS = { convergence: CONVERGENCE, simulation: SIMULATION };

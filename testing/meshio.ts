/** Debian's meshio, as an independent reader of VTU files. */
import { assert } from "@std/assert";

const TO_JSON = `
import json, sys, meshio
mesh = meshio.read(sys.argv[1])
rows = lambda array: array.reshape(len(array), -1).tolist()
json.dump({
    "points": rows(mesh.points),
    "cells": {block.type: rows(block.data) for block in mesh.cells},
    "pointData": {name: rows(array) for name, array in mesh.point_data.items()},
    "cellData": {name: rows(blocks[0]) for name, blocks in mesh.cell_data.items()},
}, sys.stdout)
`;

function python(...args: string[]) {
  return new Deno.Command("/usr/bin/python3", { args: ["-c", ...args] }).outputSync();
}

function findMeshio(): boolean {
  try {
    return python("import importlib.util as u; exit(u.find_spec('meshio') is None)").success;
  } catch {
    return false;
  }
}

export const hasMeshio = findMeshio();

type Rows = number[][];

/** What meshio finds in a file, one row for each point or cell. */
export function readWithMeshio(
  path: string,
): { points: Rows } & Record<"cells" | "pointData" | "cellData", Record<string, Rows>> {
  const { success, stdout, stderr } = python(TO_JSON, path);
  assert(success, new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout));
}

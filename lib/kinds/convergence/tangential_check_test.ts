import { assertThrows } from "@std/assert";
import { exactField } from "../../../testing/reference_values.ts";
import { InputError } from "../../base/errors.ts";
import { packagePath } from "../../base/package_files.ts";
import { uniformDomain } from "../../fem/domain.ts";
import { withFaces } from "../../fem/face_kinds.ts";
import { readGmsh } from "../../mesh/gmsh/read.ts";
import { boundaryFaces } from "../../mesh/topology.ts";
import { checkTangentialPart } from "./tangential_check.ts";

async function checkOn(file, field, options) {
  const domain = uniformDomain(readGmsh(Deno.readFileSync(packagePath(file)), file, options).mesh);
  const walled = withFaces(domain, "pec", boundaryFaces(domain.topology));
  const exact = await exactField(field);
  return () => checkTangentialPart(walled, exact, 1);
}

Deno.test("a radial field suits a curved sphere, and neither its polyhedron nor a tilt does", async () => {
  const sphere = "cases/meshes/sphere_50.msh";
  (await checkOn(sphere, ["x", "y", "z"]))();
  assertThrows(await checkOn(sphere, ["x", "y", "z"], { curved: false }), InputError, "tangential");
  assertThrows(await checkOn(sphere, ["x + 0.2", "y", "z"]), InputError, "tangential");
});

Deno.test("the flat faces of curved cells are held to rounding", async () => {
  const rod = "testdata/gmsh/rod2_ascii22.msh";
  const radial = (
    rest,
  ) => [`x^2 * y * (z * (1 - z) + ${rest})`, `x * y^2 * (z * (1 - z) + ${rest})`, "0"];
  (await checkOn(rod, radial(0)))();
  assertThrows(await checkOn(rod, radial(1e-4)), InputError, "tangential");
});

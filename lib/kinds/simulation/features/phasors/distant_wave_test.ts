/** A mesh may lie far from the origin, at which a plane wave has the phase 0. */
import { scratchFolder } from "../../../../../testing/command.ts";
import { brickMesh, runOn } from "../../../../../testing/lines.ts";
import { assertNear } from "../../../../../testing/systems.ts";
import { readVectors } from "../../../../../testing/vtu_reader.ts";

Deno.test("a plane wave has its exact phase hundreds of wavelengths from the origin", async () => {
  await using scratch = await scratchFolder();
  const [frequency, index, start] = [0.03, 1.5, 7654.3];
  const mesh = brickMesh(
    [1, 1, 6],
    {
      bottom: ([x]) => x === 0,
      top: ([x]) => x === 1,
      near: ([, , z]) => z === 0,
      far: ([, , z]) => z === 6,
    },
    {},
    ([x, y, z]) => [x, y, start + z],
  );
  const spec = {
    materials: { "*": { epsilon: index ** 2 } },
    boundaries: { bottom: "pec", top: "pec", near: "absorbing", far: "absorbing", "*": "pmc" },
    sources: [{
      plane_wave: [0, 0, -1],
      polarization: [1, 0, 0],
      pulse: { frequency, bandwidth: 0.08 },
    }],
    time: { end: 90 },
    phasors: { frequencies: [frequency] },
  };
  await runOn({ mesh, spec }, {}, { out: scratch.path() });
  const { Points, E_real, E_imag } = readVectors(scratch.path("case", "phasors", "0000.vtu"));
  const phases = Points.map(([, , z]) => 2 * Math.PI * frequency * index * z);
  const exact = [Math.cos, Math.sin].flatMap((part) => phases.map((phase) => [part(phase), 0, 0]));
  assertNear([E_real, E_imag].flat(2), exact.flat(), 0.02, "E");
});

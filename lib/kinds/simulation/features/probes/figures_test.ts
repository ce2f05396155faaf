import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { simulation } from "../../simulation.ts";

const STEP = 1e-12;
const STEPS = 50001;
const FREQUENCY = 2.5e9;

/** The figures of a tone with one spike, of which every `stride`-th step has a row. */
async function drawTone(stride, rows = Math.floor(STEPS / stride) + 1) {
  await using scratch = await scratchFolder();
  const lines = Array.from({ length: rows }, (_, row) => {
    const t = row * stride * STEP;
    const tone = Math.sin(2 * Math.PI * FREQUENCY * t);
    return `${t},${row * stride === 777 ? 9 : tone},${tone},${tone}\n`;
  });
  await scratch.write("probes.csv", `t,p_ex,p_ey,p_ez\n${lines.join("")}`);
  await scratch.write("energy.csv", "t,energy\n0,1\n");
  const values = {
    step: STEP,
    steps: STEPS,
    sources_end: 1e-9,
    units: { field: "V/m" },
    resonances: [{ frequency: FREQUENCY, q: 10, amplitude: 1 }],
  };
  const record = { name: "a", case: {}, runs: [{ values }] };
  return await simulation.drawSeries({ probes: { p: [0, 0, 0] } }, record, scratch.path());
}

for (const stride of [1, 7]) {
  Deno.test(`a signal with a row every ${stride} steps shows its peak and resonance`, async () => {
    const [spectrum, probe] = await drawTone(stride);
    const highest = ({ points }) => points.reduce((a, b) => b[1] > a[1] ? b : a);
    assertEquals([probe.x.label, highest(probe.series[0])], ["time (ns)", [0.777, 9]]);
    assertEquals(spectrum.x.label, "frequency (GHz)");
    for (const series of spectrum.series) assertAlmostEquals(highest(series)[0], 2.5, 0.01);
    assertEquals(spectrum.series.map(({ label }) => label), ["p", "resonances"]);
    assertEquals(spectrum.caption.includes("above 71.4"), stride === 7);
  });
}

Deno.test("thinned rows that end early are not drawn", async () => {
  await assertRejects(() => drawTone(7, Math.floor(STEPS / 7) - 1), Error, "cut off");
});

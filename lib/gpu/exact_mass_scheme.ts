/** N1's step, which solves (M + τS/2) x = f − K u − S v on the device with no read-back. */
import type { StepMatrices } from "../fem/blocks.ts";
import { seededNoise } from "../fem/space.ts";
import { assemblyKernel, blockKernel } from "./block_kernel.ts";
import { cellProduct } from "./cell_kernel.ts";
import { chebyshevCoefficients, encloseSpectrum } from "./chebyshev.ts";
import type { Device, Run } from "./device.ts";
import { overSlots } from "./grid.ts";
import { type Pencil, startLanczos } from "./lanczos.ts";
import { toDeviceMetrics } from "./layout.ts";
import { increment, type Leapfrog, type Scheme } from "./scheme.ts";
import { type Store, Workspace } from "./workspace.ts";

/** The relative error of the acceleration. It does not add up in time. */
const TOLERANCE = { f64: 1e-10, f32: 1e-6 };

/** The parts of M + τS/2 and of S. A form is linear in its metric, so M + τS/2 needs only one. */
function loadMatrices(work: Workspace, state: Leapfrog, matrices: StepMatrices) {
  const { grid: { layout, system }, step, inverse, damping } = state;
  const { mass } = system.metrics;
  const { conductionMetric } = matrices;
  const load = (metrics: Float64Array) => work.reals(toDeviceMetrics(layout, metrics));
  const massMetric = load(mass);
  const metric = conductionMetric
    ? load(mass.map((value, i) => value + step / 2 * conductionMetric[i]))
    : massMetric;
  const blocks = damping && { blocks: damping, scale: step / 2 };
  const pencil: Pencil = { form: "mass", metric, added: blocks, inverse };
  return { pencil, massMetric, conduction: conductionMetric && load(conductionMetric) };
}

async function planIteration(device: Device, { grid }: Leapfrog, pencil: Pencil) {
  const start = seededNoise(grid.system.space);
  using lanczos = await Workspace.build(device, (work) => startLanczos(work, grid, pencil, start));
  return chebyshevCoefficients(await encloseSpectrum(lanczos), TOLERANCE[device.precision]);
}

export async function exactMassScheme(
  device: Device,
  state: Leapfrog,
  matrices: StepMatrices,
): Promise<Scheme & Disposable> {
  const { grid, step, u, v, inverse, damping } = state;
  using owned = new DisposableStack();
  const { pencil, massMetric, conduction } = owned.use(
    await Workspace.build(device, (work) => loadMatrices(work, state, matrices)),
  );
  const plan = await planIteration(device, state, pencil);
  const { ku, b, x, d, coefficients } = owned.use(
    await Workspace.build(device, (work) => {
      const [ku, b, x, d] = Array.from({ length: 4 }, () => work.zeros(grid.layout.size));
      return { ku, b, x, d, coefficients: work.reals(plan) };
    }),
  );

  const rightSide = (force?: Store) =>
    blockKernel(grid, {
      assemble: conduction !== undefined,
      multiply: damping && { blocks: damping, vector: "v" },
      read: { ku, v, force },
      write: { b, x },
      finish: `
        b[slot] = ${force ? "force[slot]" : ""} - ku[slot] - assembled - product;
        x[slot] = real();`,
    });
  const iterate = (first: boolean) =>
    blockKernel(grid, {
      assemble: !first,
      multiply: first ? undefined : damping && { blocks: damping, vector: "x" },
      solve: { blocks: inverse, r: "b[slot] - assembled - given.scale * product" },
      reals: { scale: step / 2 },
      read: { b, coefficients },
      update: { x, d },
      finish: `
        var change = coefficients[2u * row + 1u] * z;
        ${first ? "" : "change += coefficients[2u * row] * d[slot];"}
        d[slot] = change;
        x[slot] += change;`,
    });
  const update = {
    ...overSlots(grid),
    reals: { step },
    read: { x },
    update: { u, v },
    main: increment("index", "x[index]"),
  };

  const buffers = owned.move();
  return {
    step(work, force) {
      const commands: Parameters<Run>[] = [
        [cellProduct(work, grid, u)],
        [work.bind(assemblyKernel(grid, ku))],
      ];
      if (conduction) commands.push([cellProduct(work, grid, v, "mass", conduction)]);
      commands.push([work.bind(rightSide(force))], [work.bind(iterate(true))]);
      const product = cellProduct(work, grid, x, "mass", pencil.metric);
      const correction = work.bind(iterate(false));
      for (let row = 1; 2 * row < plan.length; row++) commands.push([product], [correction, row]);
      return [...commands, [work.bind(update)]];
    },
    energy: (work) => ({
      before: [cellProduct(work, grid, v, "mass", massMetric)],
      sum: blockKernel(grid, {
        assemble: true,
        read: { u, v, ku },
        finish: "total.x += v[slot] * assembled + u[slot] * ku[slot];",
      }),
    }),
    [Symbol.dispose]: () => buffers.dispose(),
  };
}

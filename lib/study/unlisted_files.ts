/**
 * Recognises tetwave's files where their list is missing: version 0.1.0 wrote none, and a copy may
 * leave it behind. `run.json` or a checkpoint names the case, and the case says what was written.
 */
import { join } from "node:path";
import { z } from "zod";
import { listFolder, readBeginning } from "../base/files.ts";
import { RECORD_FILE, recordSchema } from "../results/record.ts";

/** A simulation's files in the releases. They stay so here, whatever later versions write. */
const FILES = {
  checkpoint: "checkpoint.bin",
  probes: "probes.csv",
  energy: "energy.csv",
  index: "fields.pvd",
  view: "view.json.gz",
  slices: "slices.bin",
  ports: "ports.bin",
  error: "mesh_error.vtu",
  mesh: "mesh.msh",
};
const snapshotFile = (index: number) => `fields/${String(index).padStart(4, "0")}.vtu`;

/** How each file begins. A file of rows is empty if its run was killed early enough. */
const BEGINNINGS = {
  record: /^\{\s*"format": \d+,\s*"name": ".*",\s*"case": \{/,
  checkpoint: /^\{"format":\d+,"case":\{/,
  probes: /^(t,.*_ex|t\r?\n|$)/,
  energy: /^(t,energy\r?\n|$)/,
  mesh: "$MeshFormat",
  gzip: "\x1f",
  touchstone: /^! - .*, from tetwave /,
  index: /^<\?xml.*\s+<VTKFile type="Collection" version="0.1">/,
  snapshot: /^<\?xml.*\s+<VTKFile type="UnstructuredGrid" version="1.0" .* header_type="UInt64">/,
};
/** Holds the first line of any checkpoint. */
const CHECKPOINT_HEADER_BYTES = 2 ** 20;

const caseSchema = z.object({
  kind: z.string(),
  accuracy: z.unknown().optional(),
  fields: z.unknown().optional(),
  ports: z.array(z.unknown()).optional(),
});
const voucherSchema = z.object({
  name: recordSchema.shape.name.optional(),
  case: caseSchema,
  tables: recordSchema.shape.tables.default([]),
});

function parseVoucher(text = ""): z.infer<typeof voucherSchema> | undefined {
  try {
    return voucherSchema.safeParse(JSON.parse(text)).data;
  } catch {
    return undefined;
  }
}

export async function recogniseFiles(folder: string): Promise<string[]> {
  const found: string[] = [];
  const readText = (name: string) => Deno.readTextFile(join(folder, name)).catch(() => "");
  const recognise = async (name: string, beginning: RegExp | string) => {
    const text = await readBeginning(join(folder, name));
    const isOwn = text !== undefined &&
      (typeof beginning === "string" ? text.startsWith(beginning) : beginning.test(text));
    if (isOwn) found.push(name);
    return isOwn;
  };

  const isFinished = await recognise(RECORD_FILE, BEGINNINGS.record);
  let voucher = isFinished ? parseVoucher(await readText(RECORD_FILE)) : undefined;
  for (const { name, columns } of voucher?.tables ?? []) {
    await recognise(`${name}.csv`, columns.join(","));
  }
  const { name, case: { ports = [], accuracy } = {} } = voucher ?? {};
  const recogniseBelow = async (inner: string) => {
    for (const file of await recogniseFiles(join(folder, inner))) found.push(`${inner}/${file}`);
  };
  if (accuracy) await recognise(FILES.mesh, BEGINNINGS.mesh);
  for (const { name: pass } of accuracy ? await listFolder(folder) : []) {
    if (!/^pass_\d+$/.test(pass)) continue;
    await recognise(`${pass}/${FILES.mesh}`, BEGINNINGS.mesh);
    await recogniseBelow(pass);
    for (const port of ports.keys()) await recogniseBelow(`${pass}/port_${port + 1}`);
  }
  for (let port = 1; port <= ports.length; port++) {
    await recognise(`${name}.s${port}p`, BEGINNINGS.touchstone);
    await recogniseBelow(`port_${port}`);
  }
  if (ports.length > 0) return found;
  if (await recognise(FILES.checkpoint, BEGINNINGS.checkpoint)) {
    const text = await readBeginning(join(folder, FILES.checkpoint), CHECKPOINT_HEADER_BYTES);
    voucher = parseVoucher(text?.split("\n", 1)[0]) ?? voucher;
  } else if (voucher?.case.kind !== "simulation") {
    return found;
  }

  await recognise(FILES.probes, BEGINNINGS.probes);
  await recognise(FILES.energy, BEGINNINGS.energy);
  await recognise(FILES.view, BEGINNINGS.gzip);
  await recognise(FILES.error, BEGINNINGS.snapshot);
  if (!isFinished) await recognise(FILES.slices, "");
  if (voucher?.case.ports) await recognise(FILES.ports, "");
  if (!voucher?.case.fields) return found;
  const index = await recognise(FILES.index, BEGINNINGS.index) ? await readText(FILES.index) : "";
  const indexed = index.match(/<DataSet /g)?.length ?? 0;
  // A snapshot is written before it is indexed, and a kill may fall between the two.
  const snapshots = isFinished ? indexed : indexed + 1;
  for (let k = 0; k < snapshots; k++) await recognise(snapshotFile(k), BEGINNINGS.snapshot);
  return found;
}

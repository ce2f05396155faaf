import { existsSync, statfsSync } from "node:fs";
import { cpus } from "node:os";
import { dirname, resolve } from "node:path";
import process from "node:process";

/** The most memory that this process may use, and who says so. */
export interface MemoryLimit {
  bytes: number;
  /** To be followed by the size, as in "this machine has". */
  phrase: string;
}

const MEBIBYTE = 2 ** 20;

/** A program that imports the library need not grant what only describes its machine. */
function ifPermitted<T>(kind: "cpus" | "systemMemoryInfo" | "statfs", read: () => T): T | null {
  return Deno.permissions.querySync({ name: "sys", kind }).state === "granted" ? read() : null;
}

/** An environment variable, if it is set and may be read. */
export function environmentVariable(variable: string): string | undefined {
  const isPermitted = Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  return isPermitted ? Deno.env.get(variable) : undefined;
}

function installedMemory(): number | null {
  return ifPermitted("systemMemoryInfo", () => Deno.systemMemoryInfo().total);
}

/** What Slurm has granted on this node, in bytes. It states mebibytes, and 0 for the whole node. */
function slurmMemory(): number {
  const read = (variable: string) => Number(environmentVariable(variable));
  const cores = read("SLURM_CPUS_ON_NODE") || read("SLURM_CPUS_PER_TASK") || 1;
  return MEBIBYTE * (read("SLURM_MEM_PER_NODE") || read("SLURM_MEM_PER_CPU") * cores);
}

/** The least of the installed memory, a container's limit and Slurm's, where they may be known. */
export function memoryLimit(): MemoryLimit | undefined {
  // The runtime reads the control group's limit, in version 1 or 2. It gives 0 for none.
  const container = ifPermitted("systemMemoryInfo", () => process.constrainedMemory());
  const limits = [
    { bytes: installedMemory() ?? 0, phrase: "this machine has" },
    { bytes: slurmMemory(), phrase: "Slurm gives this job" },
    { bytes: container ?? 0, phrase: "this container or control group allows" },
  ];
  return limits.filter(({ bytes }) => bytes > 0).sort((a, b) => a.bytes - b.bytes)[0];
}

/** The free bytes on the disk that holds `path`, or will hold it, if they may be known. */
export function freeDiskBytes(path: string): number | null {
  return ifPermitted("statfs", () => {
    let existing = resolve(path);
    try {
      while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
      const { bavail, blocks, bsize } = statfsSync(existing);
      // Some network file systems state no size at all.
      return blocks > 0 ? bavail * bsize : null;
    } catch {
      return null;
    }
  });
}

/** Also those that this process is not bound to. */
export function installedCores(): number {
  return ifPermitted("cpus", () => cpus().length) ?? navigator.hardwareConcurrency;
}

/** This process's share of the cores, beside the others on its machine. It may be bound to fewer. */
export function coresFor(processes = 1): number {
  const usable = navigator.hardwareConcurrency;
  if (processes === 1) return usable;
  const granted = Number(environmentVariable("SLURM_CPUS_PER_TASK"));
  return Math.max(1, Math.min(usable, granted || Math.floor(installedCores() / processes)));
}

/** The hardware, without the host's name. The memory is in bytes. */
export function describeMachine() {
  return {
    os: Deno.build.os,
    arch: Deno.build.arch,
    cpu: ifPermitted("cpus", () => cpus()[0]?.model.trim() || null),
    cores: navigator.hardwareConcurrency,
    memory: installedMemory(),
  };
}

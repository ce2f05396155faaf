import { cpus } from "node:os";

export interface MachineDescription {
  os: string;
  arch: string;
  cpu: string | null;
  cores: number;
  /** In bytes. */
  memory: number | null;
}

/** A program that imports the library need not grant what only describes its machine. */
function ifPermitted<T>(kind: "cpus" | "systemMemoryInfo", read: () => T): T | null {
  return Deno.permissions.querySync({ name: "sys", kind }).state === "granted" ? read() : null;
}

/** The installed memory in bytes, if it may be known. */
export function machineMemory(): number | null {
  return ifPermitted("systemMemoryInfo", () => Deno.systemMemoryInfo().total);
}

/** The hardware, without the host's name. */
export function describeMachine(): MachineDescription {
  return {
    os: Deno.build.os,
    arch: Deno.build.arch,
    cpu: ifPermitted("cpus", () => cpus()[0]?.model.trim() || null),
    cores: navigator.hardwareConcurrency,
    memory: machineMemory(),
  };
}

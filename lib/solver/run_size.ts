/** What the forecasts of all kinds of run share. */
import { memoryNeed } from "../cpu/memory_need.ts";

/** Deno and the program, before any mesh. */
const RUNTIME_BYTES = 200e6;

/** An estimate of the process's peak memory, without any signals. */
export function peakMemory(
  tetrahedra: number,
  purpose: Parameters<typeof memoryNeed>[1],
  layerCells = 0,
): number {
  return RUNTIME_BYTES + memoryNeed(tetrahedra, purpose, layerCells).bytes;
}

/** A whole number, as in "1,250,000". */
export function formatCount(count: number): string {
  return Math.round(count).toLocaleString("en-US");
}

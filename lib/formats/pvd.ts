import { xmlAttribute } from "./xml.ts";

export interface Snapshot {
  time: number;
  /** The VTU file, relative to the index and with forward slashes. */
  file: string;
}

/** The text of the index through which ParaView opens snapshots as one animation. */
export function formatPvd(snapshots: readonly Snapshot[]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<VTKFile type="Collection" version="0.1">',
    "  <Collection>",
    ...snapshots.map(({ time, file }) =>
      `    <DataSet timestep="${time}" part="0" file=${xmlAttribute(file)}/>`
    ),
    "  </Collection>",
    "</VTKFile>",
    "",
  ].join("\n");
}

/** `fields.pvd`, the list of a run's snapshots. */
import { writeAtomically } from "../../base/files.ts";
import { formatPvd, type Snapshot } from "../../formats/pvd.ts";
import { writeAt, writing } from "./growing_file.ts";

/** An index is a fixed opening, a line for each snapshot, and fixed closing tags. All is ASCII. */
const EMPTY_INDEX = formatPvd([]);
const OPENING_BYTES = EMPTY_INDEX.lastIndexOf("  </Collection>");
const CLOSING_BYTES = EMPTY_INDEX.length - OPENING_BYTES;

/** Replaces the index by one of these snapshots. */
export function writeIndex(path: string, snapshots: readonly Snapshot[]): Promise<void> {
  return writeAtomically(path, formatPvd(snapshots));
}

/**
 * Adds a snapshot at a cost that does not grow with the index. One write puts its line and new
 * closing tags over the old tags, so that a killed run leaves valid XML.
 */
export function extendIndex(path: string, snapshot: Snapshot): void {
  const encode = (text: string) => new TextEncoder().encode(text.slice(OPENING_BYTES));
  writing(path, () => {
    using file = Deno.openSync(path, { write: true });
    const length = file.seekSync(0, Deno.SeekMode.End);
    try {
      writeAt(file, length - CLOSING_BYTES, encode(formatPvd([snapshot])));
    } catch (error) {
      // A full disk takes only part of the line. The old tags need no new room.
      file.truncateSync(length);
      writeAt(file, length - CLOSING_BYTES, encode(EMPTY_INDEX));
      throw error;
    }
  });
}

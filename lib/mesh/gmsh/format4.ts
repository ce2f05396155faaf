/** The sections of MSH 4.1. */
import type { Contents } from "./contents.ts";
import { SAVE_AGAIN, type Scanner } from "./scanner.ts";

function readTags(scanner: Scanner): number[] {
  const tags: number[] = [];
  for (let left = scanner.size(); left > 0; left--) tags.push(scanner.int());
  return tags;
}

function readEntities(contents: Contents, partitioned: boolean): void {
  const { scanner } = contents;
  contents.hasEntities = true;
  const counts = Array.from({ length: 4 }, () => scanner.size());
  counts.forEach((count, dimension) => {
    for (let i = 0; i < count; i++) {
      const tag = scanner.int();
      const parentDimension = partitioned ? scanner.int() : dimension;
      if (partitioned) {
        scanner.int();
        readTags(scanner);
      }
      for (let bounds = dimension === 0 ? 3 : 6; bounds > 0; bounds--) scanner.real();
      const physical = readTags(scanner);
      if (dimension > 0) readTags(scanner);
      // A cut between partitions carries the tags of the volume around it, not of a surface.
      if (parentDimension !== dimension) continue;
      contents.ofDimension(dimension)?.physicalTags.set(tag, physical);
    }
  });
  if (!scanner.closeSection()) {
    scanner.fail(`$${scanner.section} goes on past the entities that it announces. ${SAVE_AGAIN}`);
  }
}

function readPartitionedEntities(contents: Contents): void {
  const { scanner } = contents;
  scanner.size();
  for (let ghostNumbers = 2 * scanner.size(); ghostNumbers > 0; ghostNumbers--) scanner.int();
  readEntities(contents, true);
}

/** Reads blocks up to the section's end, whatever its header says. `readBlock` gives its count. */
function readBlocks(contents: Contents, readBlock: (dimension: number, entity: number) => number) {
  const { scanner } = contents;
  const header = scanner.recordStart();
  // The numbers of blocks and of entries, and the least and the greatest tag.
  const totals = Array.from({ length: 4 }, () => scanner.size());
  let found = 0;
  while (!scanner.closeSection()) {
    const start = scanner.at;
    const dimension = scanner.int();
    if (dimension < 0 || dimension > 3) {
      scanner.fail(
        `expected a block of dimension 0 to 3, found ${dimension}. ${SAVE_AGAIN}`,
        start,
      );
    }
    found += readBlock(dimension, scanner.int());
  }
  contents.checkTotal(header, totals[1], found);
}

function readNodes(contents: Contents): void {
  const { scanner } = contents;
  readBlocks(contents, (dimension) => {
    const parametric = scanner.int() !== 0;
    const count = scanner.size();
    const parameters = () => parametric ? dimension : 0;
    for (let i = 0; i < count; i++) contents.nodeTags.push(scanner.size());
    for (let i = 0; i < count; i++) contents.readPosition(scanner.recordStart(), parameters);
    return count;
  });
}

function readElements(contents: Contents): void {
  const { scanner } = contents;
  readBlocks(contents, (_, entity) => {
    const type = contents.readType();
    const count = scanner.size();
    for (let i = 0; i < count; i++) {
      contents.readElement(scanner.recordStart(), type, scanner.size(), entity);
    }
    return count;
  });
}

export const FORMAT_4 = new Map<string, (contents: Contents) => void>([
  ["entities", (contents) => readEntities(contents, false)],
  ["partitionedentities", readPartitionedEntities],
  ["nodes", readNodes],
  ["elements", readElements],
]);

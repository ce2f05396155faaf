/** The sections of MSH 2.2. */
import type { Contents } from "./contents.ts";
import { SAVE_AGAIN, type Scanner } from "./scanner.ts";

/** The total is a line of text in binary files too. */
function readTotal(scanner: Scanner): number {
  const { text, start } = scanner.innerLine();
  if (/^\d+$/.test(text)) return Number(text);
  scanner.fail(`expected the number of entries after $${scanner.section}. ${SAVE_AGAIN}`, start);
}

function readNodes(contents: Contents, parameters: () => number): void {
  const { scanner, nodeTags } = contents;
  const header = scanner.at;
  const promised = readTotal(scanner);
  const before = nodeTags.length;
  while (!scanner.closeSection()) {
    const start = scanner.at;
    nodeTags.push(scanner.size());
    contents.readPosition(start, parameters);
  }
  contents.checkTotal(header, promised, nodeTags.length - before);
}

function readParametricNodes(contents: Contents): void {
  const { scanner } = contents;
  readNodes(contents, () => {
    const dimension = scanner.int();
    scanner.int();
    return dimension < 3 ? dimension : 0;
  });
}

/** The first tag is the physical group. The entity and the partitions follow. */
function readPhysicalTag(scanner: Scanner, tagCount: number): number {
  const physical = tagCount > 0 ? Math.abs(scanner.int()) : 0;
  for (let i = 1; i < tagCount; i++) scanner.int();
  return physical;
}

function readElements(contents: Contents): void {
  const { scanner } = contents;
  contents.labelsArePhysical = true;
  const header = scanner.at;
  const promised = readTotal(scanner);
  const before = contents.elementCount;
  while (!scanner.closeSection()) {
    if (scanner.binary) {
      const type = contents.readType();
      const count = scanner.size();
      const tagCount = scanner.size();
      for (let i = 0; i < count; i++) {
        contents.readElement(scanner.at, type, scanner.int(), readPhysicalTag(scanner, tagCount));
      }
    } else {
      const start = scanner.at;
      const tag = scanner.int();
      const type = contents.readType();
      contents.readElement(start, type, tag, readPhysicalTag(scanner, scanner.size()));
    }
  }
  contents.checkTotal(header, promised, contents.elementCount - before);
}

export const FORMAT_2 = new Map<string, (contents: Contents) => void>([
  ["nodes", (contents) => readNodes(contents, () => 0)],
  ["parametricnodes", readParametricNodes],
  ["elements", readElements],
]);

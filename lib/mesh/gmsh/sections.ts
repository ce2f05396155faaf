import { InputError } from "../../base/errors.ts";
import { Contents } from "./contents.ts";
import { FORMAT_2 } from "./format2.ts";
import { FORMAT_4 } from "./format4.ts";
import { describeOtherFormat } from "./other_formats.ts";
import { SAVE_AGAIN, type Scanner } from "./scanner.ts";

const CONVERT = "Convert it: gmsh FILE -save -format msh41 -o NEW.msh";

function readFormat(scanner: Scanner): typeof FORMAT_2 {
  const { text, start } = scanner.innerLine();
  const [version, binary, width] = text.split(/\s+/).map(Number);
  if (!(version > 0) || (binary !== 0 && binary !== 1) || (binary && width !== 4 && width !== 8)) {
    scanner.fail(`expected a format such as "4.1 0 8" after $MeshFormat. ${SAVE_AGAIN}`, start);
  }
  const legacy = version >= 2 && version <= 2.2;
  if (!legacy && version !== 4.1) {
    scanner.fail(
      `format ${version.toFixed(1)} cannot be read, only 2.2 and 4.1. ${CONVERT}`,
      start,
    );
  }
  if (binary) {
    scanner.binary = {
      littleEndian: scanner.bytes[scanner.at] === 1,
      sizeBytes: legacy ? 4 : width,
      realBytes: legacy ? width : 8,
    };
    if (scanner.int() !== 1) scanner.fail(`the byte-order mark is not 1. ${SAVE_AGAIN}`);
  }
  scanner.skipSection();
  return legacy ? FORMAT_2 : FORMAT_4;
}

/** The names are text in binary files too. */
function readNames(contents: Contents): void {
  const { scanner } = contents;
  for (scanner.skipSpace(); !scanner.closeSection(); scanner.skipSpace()) {
    const { text, start } = scanner.innerLine();
    if (/^\d+$/.test(text)) continue;
    const match = /^(\d)\s+-?(\d+)\s+(.+)$/s.exec(text) ??
      scanner.fail(`expected a group such as: 3 1 "air". ${SAVE_AGAIN}`, start);
    const name = match[3].replace(/^"(.*)"$/s, "$1");
    if (name) contents.ofDimension(Number(match[1]))?.names.set(Number(match[2]), name);
  }
}

/** Reads the sections that matter, in any order, and passes over the others as Gmsh does. */
export function readSections(scanner: Scanner): Contents {
  const contents = new Contents(scanner);
  let format: typeof FORMAT_2 | undefined;
  let hasElements = false;
  while (scanner.skipSpace()) {
    const start = scanner.at;
    const heading = /^\$(\w{1,64})$/.exec(scanner.line());
    if (!heading) continue;
    scanner.section = heading[1];
    const name = heading[1].toLowerCase();
    const read = format?.get(name);
    if (name === "meshformat") {
      if (format) scanner.fail("a second mesh starts here. Save each in a file of its own.", start);
      format = readFormat(scanner);
    } else if (name === "physicalnames") readNames(contents);
    else if (!format && name === "nod") scanner.fail(`format 1 cannot be read. ${CONVERT}`, start);
    else if (read) read(contents);
    else scanner.skipSection();
    hasElements ||= name === "elements";
  }
  if (!format) throw new InputError(`${scanner.fileName}: ${describeOtherFormat(scanner.bytes)}`);
  if (!hasElements) {
    scanner.fail(
      "the file ends with no $Elements: it is cut off, or was saved before meshing. " +
        "Copy it again, or mesh with gmsh -3.",
      scanner.bytes.length - 1,
    );
  }
  return contents;
}

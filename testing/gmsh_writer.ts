/** Writes meshes in Gmsh's formats, with the irregularities that real files have. */
import { Buffer } from "node:buffer";

export interface MshElement {
  /** 2 for a triangle, 4 for a tetrahedron, 11 for a quadratic one. */
  type: number;
  nodes: number[];
  groups: number[];
}

export interface MshContents {
  nodes: { tag: number; position: number[] }[];
  elements: MshElement[];
}

export interface MshStyle {
  version: "2.2" | "4.1";
  binary?: { sizeBytes: 4 | 8; littleEndian: boolean };
  lineEnd?: string;
  /** Written in place of every total that a reader can do without. */
  total?: number;
}

class Writer {
  readonly pieces: Uint8Array[] = [];

  constructor(readonly style: MshStyle) {}

  line(text: string | number): void {
    this.pieces.push(Buffer.from(text + (this.style.lineEnd ?? "\n")));
  }

  /** One record. `kinds` has i for int, s for size_t and d for double; its last letter repeats. */
  record(kinds: string, ...values: number[]): void {
    const { binary } = this.style;
    if (!binary) return this.line(values.join(" "));
    values.forEach((value, i) => {
      const kind = kinds[Math.min(i, kinds.length - 1)];
      const width = kind === "d" ? 8 : kind === "s" ? binary.sizeBytes : 4;
      const bytes = Buffer.alloc(width);
      if (kind === "d") bytes.writeDoubleLE(value);
      else bytes.writeUIntLE(value, 0, Math.min(width, 6));
      this.pieces.push(binary.littleEndian ? bytes : bytes.reverse());
    });
  }

  section(name: string, write: () => void): void {
    this.line(`$${name}`);
    write();
    if (this.style.binary) this.line("");
    this.line(`$End${name}`);
  }
}

function writeFormat2(out: Writer, { nodes, elements }: MshContents): void {
  const { binary, total } = out.style;
  out.section("Nodes", () => {
    out.line(total ?? nodes.length);
    for (const { tag, position } of nodes) out.record("id", tag, ...position);
  });
  const repeated = elements.flatMap((element) =>
    (element.groups.length ? element.groups : [0]).map((group) => ({ ...element, group }))
  );
  out.section("Elements", () => {
    out.line(total ?? repeated.length);
    repeated.forEach(({ type, group, nodes }, i) => {
      if (binary) out.record("i", type, 1, 2, i + 1, group, 1, ...nodes);
      else out.record("i", i + 1, type, 2, group, 1, ...nodes);
    });
  });
}

/** Each element gets an entity and a block of its own. */
function writeFormat4(out: Writer, { nodes, elements }: MshContents): void {
  const { total } = out.style;
  const dimension = ({ type }: MshElement) => type === 2 ? 2 : 3;
  out.section("Entities", () => {
    out.record("s", 0, 0, ...[2, 3].map((d) => elements.filter((e) => dimension(e) === d).length));
    for (const d of [2, 3]) {
      elements.forEach((element, i) => {
        if (dimension(element) !== d) return;
        const { groups } = element;
        const kinds = `idddddds${"i".repeat(groups.length)}s`;
        out.record(kinds, i + 1, 0, 0, 0, 1, 1, 1, groups.length, ...groups, 0);
      });
    }
  });
  out.section("Nodes", () => {
    out.record("s", total ?? 1, total ?? nodes.length, 1, nodes.length);
    out.record("iiis", 3, 1, 0, nodes.length);
    for (const { tag } of nodes) out.record("s", tag);
    for (const { position } of nodes) out.record("d", ...position);
  });
  out.section("Elements", () => {
    out.record("s", total ?? elements.length, total ?? elements.length, 1, elements.length);
    elements.forEach((element, i) => {
      out.record("iiis", dimension(element), i + 1, element.type, 1);
      out.record("s", i + 1, ...element.nodes);
    });
  });
}

export function writeMsh(contents: MshContents, style: MshStyle = { version: "2.2" }): Uint8Array {
  const out = new Writer(style);
  const { version, binary } = style;
  out.section("MeshFormat", () => {
    out.line(`${version} ${binary ? 1 : 0} ${version === "4.1" && binary ? binary.sizeBytes : 8}`);
    if (binary) out.record("i", 1);
  });
  out.section("Comments", () => out.line("Not read:\n$Nodes\n1 2 3\n$EndNodes"));
  (version === "2.2" ? writeFormat2 : writeFormat4)(out, contents);
  return Buffer.concat(out.pieces);
}

/** A mesh's nodes, tagged from `firstTag` and moved by `place`, and its tetrahedra. */
export function mshContents(
  { points, tetrahedra }: { points: Float64Array; tetrahedra: Uint32Array },
  firstTag = 1,
  place = (position: number[]) => position,
): MshContents {
  return {
    nodes: Array.from({ length: points.length / 3 }, (_, i) => ({
      tag: firstTag + i,
      position: place([...points.subarray(3 * i, 3 * i + 3)]),
    })),
    elements: Array.from({ length: tetrahedra.length / 4 }, (_, i) => ({
      type: 4,
      nodes: Array.from(tetrahedra.subarray(4 * i, 4 * i + 4), (vertex) => firstTag + vertex),
      groups: [],
    })),
  };
}

/** The same with tetrahedra of ten nodes. `place` moves the middles of the edges too. */
export function quadraticMshContents(
  mesh: { points: Float64Array; tetrahedra: Uint32Array },
  place: (position: number[]) => number[],
): MshContents {
  const { nodes, elements } = mshContents(mesh);
  const middles = new Map<string, number>();
  const middleOf = (a: number, b: number) => {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    if (!middles.has(key)) {
      const position = nodes[a - 1].position.map((x, i) => (x + nodes[b - 1].position[i]) / 2);
      nodes.push({ tag: nodes.length + 1, position });
      middles.set(key, nodes.length);
    }
    return middles.get(key)!;
  };
  for (const element of elements) {
    const [a, b, c, d] = element.nodes;
    const edges = [[a, b], [b, c], [a, c], [a, d], [c, d], [b, d]];
    element.type = 11;
    element.nodes.push(...edges.map(([from, to]) => middleOf(from, to)));
  }
  return {
    nodes: nodes.map(({ tag, position }) => ({ tag, position: place(position) })),
    elements,
  };
}

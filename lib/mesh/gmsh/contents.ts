import { ELEMENT_TYPES, type ElementType, otherSolids, type Shape } from "./element_types.ts";
import { SAVE_AGAIN, type Scanner } from "./scanner.ts";

/** A list of numbers that grows with what is really read, whatever a header promises. */
export class Column {
  length = 0;
  #store = new Float64Array(64);

  push(value: number): void {
    if (this.length === this.#store.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.#store);
      this.#store = larger;
    }
    this.#store[this.length] = value;
    this.length++;
  }

  get values(): Float64Array {
    return this.#store.subarray(0, this.length);
  }
}

/** The elements of one dimension as the file lists them, repeats included. */
export class Elements<Dimension extends number = number> {
  readonly tags = new Column();
  /** Where each starts in the file. */
  readonly offsets = new Column();
  /** The physical tag in format 2, the entity's tag in format 4. */
  readonly labels = new Column();
  /** [elements × (dimension + 1)] The node tags of the corners. */
  readonly corners = new Column();
  /** The physical tags of each entity. A negative one has the entity in its group reversed. */
  readonly physicalTags = new Map<number, number[]>();
  /** The name of each physical tag. */
  readonly names = new Map<number, string>();

  constructor(readonly dimension: Dimension) {}
}

const DIMENSIONS: Partial<Record<Shape, number>> = {
  point: 0,
  line: 1,
  triangle: 2,
  tetrahedron: 3,
};

/** What either format holds, in the file's own tags. */
export class Contents {
  readonly nodeTags = new Column();
  readonly nodeOffsets = new Column();
  /** [nodes × 3] */
  readonly coordinates = new Column();
  readonly points = new Elements(0);
  readonly lines = new Elements(1);
  readonly triangles = new Elements(2);
  readonly tetrahedra = new Elements(3);
  /** For each tetrahedron of a higher order: its index, its order, and its edges' node tags. */
  readonly edgeNodes = new Column();
  labelsArePhysical = false;
  /** Whether format 4 has said which entities are in which groups. */
  hasEntities = false;
  /** Elements of every shape, those passed over included. */
  elementCount = 0;
  quadrangleCount = 0;
  readonly warnings: string[] = [];

  constructor(readonly scanner: Scanner) {}

  readonly #byDimension = [this.points, this.lines, this.triangles, this.tetrahedra];

  ofDimension(dimension = -1): Elements | undefined {
    return this.#byDimension[dimension];
  }

  /** Reads x, y and z, and passes over the parametric coordinates that `parameters` counts. */
  readPosition(start: number, parameters: () => number): void {
    const { scanner } = this;
    this.nodeOffsets.push(start);
    for (let axis = 0; axis < 3; axis++) {
      const value = scanner.real();
      if (!Number.isFinite(value)) scanner.fail(`a coordinate is ${value}. ${SAVE_AGAIN}`, start);
      this.coordinates.push(value);
    }
    for (let left = parameters(); left > 0; left--) scanner.real();
    scanner.endRecord(start, "node");
  }

  /** Reads a type number, and refuses the types whose loss would leave a hole. */
  readType(): ElementType {
    const { scanner } = this;
    const start = scanner.recordStart();
    const number = scanner.int();
    const type = ELEMENT_TYPES.get(number);
    if (type) return type;
    const solids = otherSolids(number);
    return scanner.fail(
      solids
        ? `the mesh has ${solids} (element type ${number}), but only tetrahedra can be used. ` +
          "Remove Recombine from the geometry, or export tetrahedra only, and mesh again."
        : `element type ${number} is not known. Mesh with tetrahedra and save again from Gmsh.`,
      start,
    );
  }

  /** Reads the nodes of one element. */
  readElement(start: number, type: ElementType, tag: number, label: number): void {
    const { scanner } = this;
    const { shape, order } = type;
    const kept = this.ofDimension(DIMENSIONS[shape]);
    let node = 0;
    if (kept) {
      for (; node <= kept.dimension; node++) kept.corners.push(scanner.size());
      if (kept.dimension === 3 && order > 1) {
        this.edgeNodes.push(kept.tags.length);
        this.edgeNodes.push(order);
        for (; node < 4 + 6 * (order - 1); node++) this.edgeNodes.push(scanner.size());
      }
      kept.tags.push(tag);
      kept.offsets.push(start);
      kept.labels.push(label);
    }
    for (; node < type.nodes; node++) scanner.size();
    scanner.endRecord(start, shape);
    this.elementCount++;
    if (shape === "quadrangle") this.quadrangleCount++;
  }

  /** A wrong total is harmless unless it is too large, when lines may have been lost. */
  checkTotal(start: number, promised: number, found: number): void {
    const { scanner } = this;
    if (promised <= found || this.warnings.length > 0) return;
    this.warnings.push(
      `${scanner.place(start)}: $${scanner.section} announces ${promised} entries but holds ` +
        `${found}, which were read. If the mesh is incomplete, save it again from Gmsh.`,
    );
  }
}

/** How far a finished case is from its device's exact answer. */
import type { Row } from "../../lib/formats/csv.ts";
import { type Complex, complex, magnitude, subtract } from "../../lib/linalg/complex.ts";
import type { Device, ExactFarField, ExactNetwork, ExactResonances } from "./device.ts";

type Tables = Record<string, Row[]>;

/** Each is the largest of its kind, and infinite if a value is missing. */
export interface TrueError {
  /** Relative for a frequency, absolute for an entry of S, and over the peak for a far field. */
  error: number;
  /** Relative, if a mode has a finite Q. */
  q?: number;
  /** Relative, if the device has wave ports. */
  impedance?: number;
}

const numberAt = (row: Row, column: string) => Number(row[column] ?? NaN);

function complexAt(row: Row, prefix = ""): Complex {
  return complex(numberAt(row, `${prefix}real`), numberAt(row, `${prefix}imag`));
}

const relative = (value: number, exact: number) => Math.abs(value / exact - 1);
const distance = (a: Complex, b: Complex) => magnitude(subtract(a, b));

/** Neither an empty list nor NaN may pass for a small error. */
function worst(errors: number[]): number {
  return errors.length === 0 || errors.some(Number.isNaN) ? Infinity : Math.max(...errors);
}

/**
 * Each row belongs to the nearest exact mode, and each mode needs a row. So all copies of a split
 * mode count, as does a spurious one, and no row stands for two modes.
 */
function ofResonances({ resonances = [] }: Tables, { modes }: ExactResonances): TrueError {
  const nearest = (row: Row) => {
    const offsets = modes.map(({ frequency }) => relative(numberAt(row, "frequency"), frequency));
    return modes[offsets.indexOf(Math.min(...offsets))] ?? modes[0];
  };
  const errorsIn = (column: "frequency" | "q") =>
    modes.filter((mode) => Number.isFinite(mode[column])).map((mode) => {
      const rows = resonances.filter((row) => nearest(row) === mode);
      return worst(rows.map((row) => relative(numberAt(row, column), mode[column])));
    });
  const ofQ = errorsIn("q");
  return { error: worst(errorsIn("frequency")), ...(ofQ.length > 0 && { q: worst(ofQ) }) };
}

function ofNetwork(tables: Tables, { s, impedance }: ExactNetwork): TrueError {
  const { s_parameters = [], port_impedances = [] } = tables;
  const error = worst(s_parameters.map((row) => {
    const exact = s(numberAt(row, "frequency"), numberAt(row, "to"), numberAt(row, "from"));
    return distance(complexAt(row), exact);
  }));
  if (!impedance) return { error };
  const ofPorts = port_impedances.map((row) => {
    return relative(numberAt(row, "impedance"), impedance(numberAt(row, "frequency")));
  });
  return { error, impedance: worst(ofPorts) };
}

/** The error is that of the complex vector. Each frequency has its own peak, over the rows. */
function ofFarField({ far_field = [] }: Tables, { field }: ExactFarField): TrueError {
  const samples = far_field.map((row) => {
    const frequency = numberAt(row, "frequency");
    const radians = (column: string) => numberAt(row, column) * Math.PI / 180;
    const { theta, phi } = field(frequency, radians("theta"), radians("phi"));
    const miss = Math.hypot(
      distance(complexAt(row, "e_theta_"), theta),
      distance(complexAt(row, "e_phi_"), phi),
    );
    return { frequency, miss, size: Math.hypot(magnitude(theta), magnitude(phi)) };
  });
  const patterns = [...Map.groupBy(samples, ({ frequency }) => frequency).values()];
  const errors = patterns.map((pattern) => {
    return worst(pattern.map(({ miss }) => miss)) / Math.max(...pattern.map(({ size }) => size));
  });
  return { error: worst(errors) };
}

export function trueError(tables: Tables, { exact }: Device): TrueError {
  switch (exact.kind) {
    case "resonances":
      return ofResonances(tables, exact);
    case "network":
      return ofNetwork(tables, exact);
    case "far_field":
      return ofFarField(tables, exact);
  }
}

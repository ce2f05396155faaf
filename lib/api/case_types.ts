// deno-fmt-ignore-file
// Written by `deno task reference`.

/** One value for each of x, y and z. */
export type Triple<T> = readonly [T, T, T];

/** A case, with the keys of a case file. */
export type Case = ConvergenceCase | CflCase | ResonanceCase | SimulationCase;

/** A case of the kind "convergence". */
export type ConvergenceCase = {
  /** Where an editor finds `case.schema.json`. */
  $schema?: string;
  /** The kind of case. */
  kind: "convergence";
  /** A heading for the results. */
  title?: string;
  /** Runs the case once for each value of a key: see [Sweeps](sweeps.md). */
  sweep?: SweepKeys;
  /** A family of cubes, or Gmsh files from coarse to fine, which are levels 1, 2, ... */
  meshes: MeshesKeys | ReadonlyArray<MeshesFileKeys>;
  /** The elements to run, each `"N1"`, `"EJ1"`, `"EJ1*"`, `"EJ1+"` or an object. */
  elements: ReadonlyArray<"N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys>;
  /** The material of each volume group, by name or number; `"*"` is the rest. Unless given: `{"*":{"epsilon":1,"mu":1,"sigma":0}}`. */
  materials?: Readonly<Record<string, {
    /** The relative permittivity: a number, three diagonal entries, or a symmetric positive definite 3×3 matrix. Unless given: `1`. */
    epsilon?: number | Triple<number> | Triple<Triple<number>>;
    /** The relative permeability, in the same forms. Unless given: `1`. */
    mu?: number | Triple<number> | Triple<Triple<number>>;
    /** The conductivity. Unless given: `0`. */
    sigma?: number;
    /** Debye, Drude and Lorentz terms that are added to `epsilon`, which is then ε∞. */
    poles?: ReadonlyArray<{
      /** Δε of the term Δε / (1 + 2πi f τ). */
      debye: number;
      /** The relaxation time τ. */
      time: number;
    } | {
      /** The plasma frequency fp of the term −fp² / (f² − i f γ). */
      drude: number;
      /** The damping γ, in cycles: 0 unless given. */
      damping?: number;
    } | {
      /** Δε of the term Δε f0² / (f0² − f² + i f γ). */
      lorentz: number;
      /** The resonance f0. */
      frequency: number;
      /** The damping γ, in cycles: 0 unless given. */
      damping?: number;
    }>;
  }>>;
  /** The condition on each surface group: `"pec"`, `"pmc"` or `"absorbing"`. `"*"` is the rest of the boundary. Nothing is imposed on a face that is left out. Unless given: `{}`. */
  boundaries?: Readonly<Record<string, "pec" | "pmc" | "absorbing">>;
  /** The exact field: three expressions of x, y, z and t. */
  solution: Triple<string | number>;
  /** The time interval and the step. */
  time: {
    /** The end of the time interval, which starts at 0. */
    end: number;
    /** The time step: a number or an expression of h. A list of falling steps, on a single mesh, measures the order in time; the steps are then levels 1, 2, ... */
    step: number | string | ReadonlyArray<number | string>;
  };
  /** Ranges that the results must lie in. Unless given: `[]`. */
  expect?: ReadonlyArray<{
    /** The element to test; each of them unless given. */
    element?: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The column to test. */
    of: "l2" | "l2_eoc" | "curl" | "curl_eoc";
    /** Tests the ratio to the paper's value, or to another element's on the same level. */
    relative_to?: "paper" | "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The first level to test. */
    from_level?: number;
    /** The last level to test. */
    to_level?: number;
    /** The lowest and the highest value that pass. */
    between: readonly [number, number];
    /** The claim in words. Expectations with the same claim are reported as one. */
    claim?: string;
  }>;
  /** Published values, shown beside the results. Unless given: `[]`. */
  paper?: ReadonlyArray<{
    /** The element that the values belong to. */
    element: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The number of the paper's table. */
    table?: number;
    /** The table's rows. */
    rows: ReadonlyArray<{
      /** The row's level. */
      level: number;
      /** The published number of unknowns. */
      dofs?: number;
      /** The published L2 error. */
      l2?: number;
      /** The published order of the L2 error. */
      l2_eoc?: number;
      /** The published curl error. */
      curl?: number;
      /** The published order of the curl error. */
      curl_eoc?: number;
    }>;
  }>;
};

/** A case of the kind "cfl". */
export type CflCase = {
  /** Where an editor finds `case.schema.json`. */
  $schema?: string;
  /** The kind of case. */
  kind: "cfl";
  /** A heading for the results. */
  title?: string;
  /** Runs the case once for each value of a key: see [Sweeps](sweeps.md). */
  sweep?: SweepKeys;
  /** A family of cubes, or Gmsh files from coarse to fine, which are levels 1, 2, ... */
  meshes: MeshesKeys | ReadonlyArray<MeshesFileKeys>;
  /** The elements to run, each `"N1"`, `"EJ1"`, `"EJ1*"`, `"EJ1+"` or an object. */
  elements: ReadonlyArray<"N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys>;
  /** The material of each volume group, by name or number; `"*"` is the rest. Unless given: `{"*":{"epsilon":1,"mu":1,"sigma":0}}`. */
  materials?: Readonly<Record<string, MaterialsKeys>>;
  /** The condition on each surface group: `"pec"`, `"pmc"` or `"absorbing"`. `"*"` is the rest of the boundary. Nothing is imposed on a face that is left out. Unless given: `{}`. */
  boundaries?: Readonly<Record<string, "pec" | "pmc" | "absorbing">>;
  /** Ranges that the results must lie in. Unless given: `[]`. */
  expect?: ReadonlyArray<{
    /** The element to test; each of them unless given. */
    element?: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The column to test. */
    of: "c" | "lambda_max";
    /** Tests the ratio to the paper's value, or to another element's on the same level. */
    relative_to?: "paper" | "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The first level to test. */
    from_level?: number;
    /** The last level to test. */
    to_level?: number;
    /** The lowest and the highest value that pass. */
    between: readonly [number, number];
    /** The claim in words. Expectations with the same claim are reported as one. */
    claim?: string;
  }>;
  /** Published values, shown beside the results. Unless given: `[]`. */
  paper?: ReadonlyArray<{
    /** The element that the values belong to. */
    element: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The number of the paper's table. */
    table?: number;
    /** The table's rows. */
    rows: ReadonlyArray<{
      /** The row's level. */
      level: number;
      /** The published CFL constant. */
      c?: number;
    }>;
  }>;
};

/** A case of the kind "resonance". */
export type ResonanceCase = {
  /** Where an editor finds `case.schema.json`. */
  $schema?: string;
  /** The kind of case. */
  kind: "resonance";
  /** A heading for the results. */
  title?: string;
  /** Runs the case once for each value of a key: see [Sweeps](sweeps.md). */
  sweep?: SweepKeys;
  /** A family of cubes, or Gmsh files from coarse to fine, which are levels 1, 2, ... */
  meshes: MeshesKeys | ReadonlyArray<MeshesFileKeys>;
  /** The elements to run, each `"N1"`, `"EJ1"`, `"EJ1*"`, `"EJ1+"` or an object. */
  elements: ReadonlyArray<"N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys>;
  /** The material of each volume group, by name or number; `"*"` is the rest. Unless given: `{"*":{"epsilon":1,"mu":1,"sigma":0}}`. */
  materials?: Readonly<Record<string, MaterialsKeys>>;
  /** The condition on each surface group: `"pec"`, `"pmc"` or `"absorbing"`. `"*"` is the rest of the boundary. Nothing is imposed on a face that is left out. Unless given: `{}`. */
  boundaries?: Readonly<Record<string, "pec" | "pmc" | "absorbing">>;
  /** The exact frequency, in cycles. The speed of light is 1, in the unit of the mesh. */
  frequency: number;
  /** Every resonance of the mesh within this share of `frequency` counts as that mode. Unless given: `0.05`. */
  within?: number;
  /** Ranges that the results must lie in. Unless given: `[]`. */
  expect?: ReadonlyArray<{
    /** The element to test; each of them unless given. */
    element?: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The column to test. */
    of: "error" | "error_eoc" | "frequency" | "modes";
    /** Tests the ratio to the paper's value, or to another element's on the same level. */
    relative_to?: "paper" | "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The first level to test. */
    from_level?: number;
    /** The last level to test. */
    to_level?: number;
    /** The lowest and the highest value that pass. */
    between: readonly [number, number];
    /** The claim in words. Expectations with the same claim are reported as one. */
    claim?: string;
  }>;
  /** Published values, shown beside the results. Unless given: `[]`. */
  paper?: ReadonlyArray<{
    /** The element that the values belong to. */
    element: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The number of the paper's table. */
    table?: number;
    /** The table's rows. */
    rows: ReadonlyArray<{
      /** The row's level. */
      level: number;
      /** The published frequency. */
      frequency?: number;
      /** The published relative error. */
      error?: number;
    }>;
  }>;
};

/** A case of the kind "simulation". */
export type SimulationCase = {
  /** Where an editor finds `case.schema.json`. */
  $schema?: string;
  /** The kind of case. */
  kind: "simulation";
  /** A heading for the results. */
  title?: string;
  /** Runs the case once for each value of a key: see [Sweeps](sweeps.md). */
  sweep?: SweepKeys;
  /** A Gmsh file, or a built-in box. */
  mesh: {
    /** A mesh, or a `.geo` or STEP file that Gmsh meshes, relative to the case file. */
    file: string;
    /** Values for the numbers of a `.geo` file, by name. */
    numbers?: Readonly<Record<string, number>>;
    /** The largest edge length that Gmsh aims at, in the mesh's unit. A STEP file needs it. */
    size?: number;
    /** The unit of the coordinates, as `"mm"`. With it the case is in SI units; without, dimensionless. */
    unit?: string;
    /** A mesh of order 2 or more is used as curved unless this is false. Then only its corners count. */
    curved?: boolean;
  } | {
    /** The sides of a box with a corner at the origin. Its faces are `xmin`, `xmax`, ..., `zmax`. */
    box: Triple<number>;
    /** The cells along each side, of six tetrahedra each. */
    cells: number;
    /** The unit of the coordinates, as `"mm"`. With it the case is in SI units; without, dimensionless. */
    unit?: string;
  };
  /** The element. EJ1+ is EJ1 with second order also where a current leaves charges. Unless given: `"EJ1"`. */
  element?: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
  /** The material of each volume group, by name or number; `"*"` is the rest. `"pec"` is a perfect conductor. Unless given: `{"*":{"epsilon":1,"mu":1,"sigma":0}}`. */
  materials?: Readonly<Record<string, {
    /** The relative permittivity: a number, three diagonal entries, or a symmetric positive definite 3×3 matrix. Unless given: `1`. */
    epsilon?: number | Triple<number> | Triple<Triple<number>>;
    /** The relative permeability, in the same forms. Unless given: `1`. */
    mu?: number | Triple<number> | Triple<Triple<number>>;
    /** The conductivity. In an SI case a plain number is in S/m. Unless given: `0`. */
    sigma?: number | string;
    /** Debye, Drude and Lorentz terms that are added to `epsilon`, which is then ε∞. */
    poles?: ReadonlyArray<{
      /** Δε of the term Δε / (1 + 2πi f τ). */
      debye: number;
      /** The relaxation time τ. */
      time: string | number;
    } | {
      /** The plasma frequency fp of the term −fp² / (f² − i f γ). */
      drude: string | number;
      /** The damping γ, in cycles: 0 unless given. */
      damping?: string | number;
    } | {
      /** Δε of the term Δε f0² / (f0² − f² + i f γ). */
      lorentz: number;
      /** The resonance f0. */
      frequency: string | number;
      /** The damping γ, in cycles: 0 unless given. */
      damping?: string | number;
    }>;
    /** The loss tangent of `epsilon`, as a number or an object: see [Materials](materials.md). */
    loss_tangent?: number | {
      /** tan δ, which is the same all over the band. */
      value: number;
      /** The frequency at which ε′ is `epsilon`; the geometric middle of the band unless given. */
      at?: string | number;
      /** The frequencies to fit it over; the case's band unless given. */
      band?: readonly [string | number, string | number];
    };
  } | "pec">>;
  /** The condition on each surface group: `"pec"`, `"pmc"`, `"absorbing"`, a sheet of R, L and C, or a metal. `"*"` is the rest of the boundary, which is `"pec"` unless given. Unless given: `{}`. */
  boundaries?: Readonly<Record<string, "pec" | "pmc" | "absorbing" | {
    /** The resistance of a square. In an SI case a plain number is in ohms. */
    resistance?: string | number;
    /** The inductance of a square, in parallel. */
    inductance?: string | number;
    /** The capacitance of a square, in parallel. */
    capacitance?: string | number;
  } | {
    /** That of a metal. In an SI case a plain number is in S/m. */
    conductivity: string | number;
    /** The [metal's thickness](materials.md#thin-metal); far above its skin depth unless given. A plain number is in the mesh's unit. */
    thickness?: string | number;
    /** The metal's permeability: 1 unless given. */
    mu?: number;
    /** The frequencies to fit it over; the case's band unless given. */
    band?: readonly [string | number, string | number];
  }>>;
  /** Corrects the field's energy at the [edges of conducting sheets](sharp_edges.md), so that a far coarser mesh will do. */
  edge_correction?: boolean;
  /** Pairs of surface groups that are [joined](periodic.md), without a phase shift. */
  periodic?: ReadonlyArray<readonly [string | number, string | number]>;
  /** A perfectly matched layer inside the mesh's bounding box, which stands for open space. */
  pml?: {
    /** How far it reaches inwards from the mesh's bounding box: in the mesh's unit, or with its own. */
    thickness: number | string;
    /** The sides of the bounding box that have it; unless given, all that are not periodic. */
    sides?: ReadonlyArray<"xmin" | "xmax" | "ymin" | "ymax" | "zmin" | "zmax">;
    /** Multiplies its absorption, for waves near a cut-off. Make it as many times thicker. */
    strength?: number;
    /** Keeps it stable on very flat or thin cells, at the price of a shorter step there. */
    damp_flat_cells?: boolean;
  };
  /** Dipoles, plane waves, and currents in volumes, surfaces and wires. Unless given: `[]`. */
  sources?: ReadonlyArray<{
    /** The position of an electric point dipole. */
    dipole: Triple<number>;
    /** Its direction, of any length. */
    direction: Triple<number>;
    /** Its peak current moment: 1 A m, or 1, unless given. */
    amplitude?: string | number;
    /** A Gaussian pulse that leaves no charge behind. */
    pulse: PulseKeys;
  } | {
    /** A current density of x, y, z and t, in A/m². */
    current: Triple<string | number>;
    /** Its volume group; `"*"` is the whole mesh. Unless given: `"*"`. */
    group?: string | number;
    /** Multiplies the expressions, which then have no t. */
    pulse?: PulseKeys;
  } | {
    /** A surface current of x, y, z and t, in A/m. Its tangential part acts. */
    surface_current: Triple<string | number>;
    /** Its surface group, on the boundary or inside. */
    group: string | number;
    /** Multiplies the expressions, which then have no t. */
    pulse?: PulseKeys;
  } | {
    /** The current in a thin wire, of x, y, z and t, in A. It flows in the curve's direction. */
    line_current: string | number;
    /** Its curve group, which runs along edges of the mesh. */
    group: string | number;
    /** Multiplies the expressions, which then have no t. */
    pulse?: PulseKeys;
  } | {
    /** The direction in which a [plane wave](plane_waves.md) travels. */
    plane_wave: Triple<number>;
    /** The direction of its E, at a right angle to that. */
    polarization: Triple<number>;
    /** The peak of its E: 1 V/m, or 1, unless given. */
    amplitude?: string | number;
    /** The Gaussian pulse that its E follows. */
    pulse: PulseKeys;
  }>;
  /** The [ports](ports.md), numbered from 1. The case then gives S-parameters. */
  ports?: ReadonlyArray<{
    /** The sheets of a lumped port, which are in parallel. */
    lumped: ReadonlyArray<{
      /** Its surface group, on the boundary or inside. */
      group: string | number;
      /** From one conductor to the other along a rectangle, or `"radial"` for an annulus. */
      direction: Triple<number> | "radial";
    }>;
    /** Its resistance in Ω, 50 unless given. Without a unit it is needed, as a multiple of 376.73 Ω. */
    impedance?: number | string;
    /** Whether a run drives it, which gives a column of S. Unless given: `true`. */
    excite?: boolean;
  } | {
    /** A flat surface group on the boundary: the cross-section of a guide or a line. */
    wave: string | number;
    /** Which [mode](wave_ports.md#choosing-the-mode), from 1: TEM modes from the slowest, then the others by rising cut-off. The guide's or the line's usual one unless given. */
    mode?: number;
    /** The direction of the mode's mean electric field. It chooses among degenerate modes, and sets the sign. */
    polarization?: Triple<number>;
    /** Whether a run drives it, which gives a column of S. Unless given: `true`. */
    excite?: boolean;
  }>;
  /** Where S is wanted: an even sweep, or a list. */
  frequencies?: FrequenciesKeys | ReadonlyArray<string | number>;
  /** A field of x, y, z and t, in V/m. The run starts from its value and its rate at t = 0. */
  initial?: Triple<string | number>;
  /** The named points at which E is recorded. Unless given: `{}`. */
  probes?: Readonly<Record<string, Triple<number>>>;
  /** Thins `probes.csv`, which otherwise has a row for every step. */
  rows?: {
    /** The least time between two rows. */
    every: string | number;
  };
  /** The time interval and the step. Only a case with ports may leave it out. */
  time?: {
    /** The end of the time interval, which starts at 0. With ports it is optional, and only a limit. */
    end?: string | number;
    /** The time step; found from λmax unless given. */
    step?: string | number;
    /** Small cells take [shorter steps of their own](local_steps.md) where that saves time, unless this is false. */
    local?: boolean;
    /** With ports, a run stops when no entry of S can be further than this from its limit: 1e-4 unless given. */
    tolerance?: number;
  };
  /** Finds the resonances in the probes' signals, after the sources end. */
  resonances?: {
    /** The lowest and the highest frequency. */
    between: readonly [string | number, string | number];
  };
  /** Writes E and curl E for ParaView. */
  fields?: {
    /** The time between two files. */
    every: string | number;
    /** 1 samples each tetrahedron at its corners, and 2 also at the middle of its edges. Unless given: `1`. */
    order?: number;
  };
  /** [Fields and powers at chosen frequencies](phasors.md). */
  phasors?: {
    /** A list, or an even sweep. */
    frequencies: FrequenciesKeys | ReadonlyArray<string | number>;
    /** Writes E and H at each frequency, for ParaView. Unless given: `true`. */
    fields?: boolean;
    /** 1 samples each tetrahedron at its corners, and 2 also at the middle of its edges. Unless given: `1`. */
    order?: number;
    /** The surfaces whose power goes to `power.csv`. Unless given: `[]`. */
    power?: ReadonlyArray<{
      /** A surface group, on the boundary or inside. */
      group: string | number;
      /** Power counts as positive this way; outwards unless given. */
      direction?: Triple<number>;
    }>;
    /** Gives the amplitude with which the field rings after the pulses: the shape of a resonance. Unless given: `false`. */
    ringing?: boolean;
  };
  /** The [far field](far_field.md): directivity, gain and radar cross-section. */
  far_field?: {
    /** A list, or an even sweep. */
    frequencies: FrequenciesKeys | ReadonlyArray<string | number>;
    /** The angles from +z, in degrees; 0 to 180 in steps of 5 unless given. */
    theta?: ReadonlyArray<number>;
    /** The angles from +x towards +y, in degrees; 0 to 355 in steps of 5 unless given. */
    phi?: ReadonlyArray<number>;
    /** The side of the mesh that is an endless real wall, with no field behind it, and no plane of symmetry. */
    ground?: "xmin" | "xmax" | "ymin" | "ymax" | "zmin" | "zmax";
  };
  /** The slices of the field in the [report](report.md#slices). Unless a plane is given, there is one across each axis. */
  view?: {
    /** The values of x at which the field is sliced, in the mesh's unit. */
    x?: ReadonlyArray<number>;
    /** The values of y at which the field is sliced, in the mesh's unit. */
    y?: ReadonlyArray<number>;
    /** The values of z at which the field is sliced, in the mesh's unit. */
    z?: ReadonlyArray<number>;
    /** The most times at which the slices are stored: 48 unless given. With 0 the run samples nothing for the report, so resonances have no shapes either. */
    frames?: number;
  };
  /** Ranges that the results must lie in. Unless given: `[]`. */
  expect?: ReadonlyArray<{
    /** What to test: see [Simulation](simulation.md#expectations), [Ports](ports.md#expectations) and [Far field](far_field.md#expectations). */
    of: "frequency" | "q" | "energy_drift" | "peak" | "peak_magnitude" | "s_error" | "s_magnitude" | "s_db" | "s_minimum" | "s_maximum" | "asymmetry" | "non_unitarity" | "power_gain" | "impedance" | "cut_off" | "directivity" | "directivity_db" | "gain" | "gain_db" | "rcs" | "efficiency" | "radiated_power" | "far_over_flux" | "directivity_error" | "rcs_error" | "power" | "power_error";
    /** The frequencies of the resonances, dips or peaks meant. */
    near?: ReadonlyArray<string | number>;
    /** The signal whose peak is meant. */
    signal?: SignalKeys;
    /** Tests the ratio to the peak of this signal. */
    relative_to?: SignalKeys;
    /** The entry of S that is meant, as `[to, from]`. */
    s?: readonly [number, number];
    /** The port whose impedance, cut-off, pattern or power is meant. */
    port?: number;
    /** A complex formula of the frequency `f` and the imaginary unit `i`. With a unit, `f` is in Hz. */
    equals?: string | number;
    /** One of the case's frequencies, or a range of them; all unless given. */
    at?: string | number | readonly [string | number, string | number];
    /** A direction as `[theta, phi]` in degrees; the pattern's peak unless given. */
    toward?: readonly [number, number];
    /** The surface of `phasors.power` that is meant. */
    group?: string | number;
    /** The expected values, in the order of the rows of `far_field.csv` or `power.csv`. */
    values?: ReadonlyArray<number>;
    /** The lowest and the highest value that pass. */
    between: readonly [number, number];
    /** The claim in words. Expectations with the same claim are reported as one. */
    claim?: string;
  }>;
};

type SweepKeys = {
  /** The key that changes, as `"mesh.numbers.gap"` or `"mesh.box[0]"`. */
  key: string;
  /** Its values. */
  values: ReadonlyArray<unknown>;
  /** Further keys that change in step with it, each with as many values. */
  with?: Readonly<Record<string, ReadonlyArray<unknown>>>;
  /** Ranges for how a simulation's signals [settle](sweeps.md#settling). */
  expect?: ReadonlyArray<{
    /** The distance of each run's probes from the last run's, or its ratio to that of the run before. */
    of: "change" | "change_ratio";
    /** The lowest and the highest value that pass. */
    between: readonly [number, number];
    /** The claim in words. Expectations with the same claim are reported as one. */
    claim?: string;
  }>;
};

type MeshesKeys = {
  /** The built-in family of unit cubes. */
  cube: "regular" | "jittered";
  /** Rising levels k, each with the nominal size h = 2^-k. */
  levels: ReadonlyArray<number>;
};

type MeshesFileKeys = {
  /** A mesh, or a `.geo` or STEP file that Gmsh meshes, relative to the case file. */
  file: string;
  /** Values for the numbers of a `.geo` file, by name. */
  numbers?: Readonly<Record<string, number>>;
  /** The largest edge length that Gmsh aims at, in the mesh's unit. A STEP file needs it. */
  size?: number;
  /** Its nominal size; the measured size unless given. */
  h?: number;
  /** A mesh of order 2 or more is used as curved unless this is false. Then only its corners count. */
  curved?: boolean;
};

type ElementsKeys = {
  /** The element. */
  name: "N1" | "EJ1" | "EJ1*" | "EJ1+";
  /** The strength of EJ1*'s modification: 1 unless given, and 0 gives EJ1. */
  gamma?: number;
};

type MaterialsKeys = {
  /** The relative permittivity: a number, three diagonal entries, or a symmetric positive definite 3×3 matrix. Unless given: `1`. */
  epsilon?: number | Triple<number> | Triple<Triple<number>>;
  /** The relative permeability, in the same forms. Unless given: `1`. */
  mu?: number | Triple<number> | Triple<Triple<number>>;
  /** The conductivity. Unless given: `0`. */
  sigma?: number;
};

type PulseKeys = {
  /** The centre of the spectrum. */
  frequency: string | number;
  /** The spectrum's full width at half of its height. */
  bandwidth: string | number;
};

type FrequenciesKeys = {
  /** The lowest frequency. */
  from: string | number;
  /** The highest frequency. */
  to: string | number;
  /** How many there are, evenly spaced. Unless given: `201`. */
  points?: number;
};

type SignalKeys = {
  /** A column of `probes.csv`, as `"a_ez"`. */
  column: string;
  /** A span of time; the whole run unless given. */
  during?: readonly [string | number, string | number];
};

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
  /** One run for each value of a key: see [Parameter sweeps](running.md#parameter-sweeps). */
  sweep?: SweepKeys;
  /** Cubes, or files from coarse to fine: levels 1, 2, ... */
  meshes: MeshesKeys | ReadonlyArray<MeshesFileKeys>;
  /** The elements to run, each `"N1"`, `"EJ1"`, `"EJ1*"`, `"EJ1+"` or an object. */
  elements: ReadonlyArray<"N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys>;
  /** The material of each volume group; `"*"` is the rest. Unless given: `{"*":{"epsilon":1,"mu":1,"sigma":0}}`. */
  materials?: Readonly<Record<string, {
    /** The relative permittivity: a number, three diagonal entries, or a symmetric positive definite 3×3 matrix. Unless given: `1`. */
    epsilon?: number | Triple<number> | Triple<Triple<number>>;
    /** The relative permeability, likewise. Unless given: `1`. */
    mu?: number | Triple<number> | Triple<Triple<number>>;
    /** The conductivity. Unless given: `0`. */
    sigma?: number;
    /** Dispersive terms added to `epsilon`, which is then ε∞. */
    poles?: ReadonlyArray<{
      /** Δε in Δε / (1 + 2πi f τ). */
      debye: number;
      /** The relaxation time τ. */
      time: number;
    } | {
      /** The plasma frequency fp in −fp² / (f² − i f γ). */
      drude: number;
      /** The damping γ, in cycles: 0 unless given. */
      damping?: number;
    } | {
      /** Δε in Δε f0² / (f0² − f² + i f γ). */
      lorentz: number;
      /** The resonance f0. */
      frequency: number;
      /** The damping γ, in cycles: 0 unless given. */
      damping?: number;
    }>;
  }>>;
  /** The condition on each surface group: `"pec"`, `"pmc"` or `"absorbing"`. `"*"` is the rest of the boundary. Other faces get no condition. Unless given: `{}`. */
  boundaries?: Readonly<Record<string, "pec" | "pmc" | "absorbing">>;
  /** The exact field: three expressions of x, y, z and t. */
  solution: Triple<string | number>;
  /** The time interval and the step. */
  time: {
    /** The end time. */
    end: number;
    /** A number or an expression of h. A list of falling steps, on a single mesh, measures the order in time; the steps are then levels 1, 2, ... */
    step: number | string | ReadonlyArray<number | string>;
  };
  /** Ranges that the results must lie in. Unless given: `[]`. */
  expect?: ReadonlyArray<{
    /** The element to test; each of them unless given. */
    element?: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The column to test. */
    of: "l2" | "l2_eoc" | "curl" | "curl_eoc";
    /** Tests the ratio to the paper's value, or another element's. */
    relative_to?: "paper" | "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The first level to test. */
    from_level?: number;
    /** The last level to test. */
    to_level?: number;
    /** The range that passes. */
    between: readonly [number, number];
    /** The claim in words; equal claims merge. */
    claim?: string;
  }>;
  /** Published values, shown beside the results. Unless given: `[]`. */
  paper?: ReadonlyArray<{
    /** Their element. */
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
  /** One run for each value of a key: see [Parameter sweeps](running.md#parameter-sweeps). */
  sweep?: SweepKeys;
  /** Cubes, or files from coarse to fine: levels 1, 2, ... */
  meshes: MeshesKeys | ReadonlyArray<MeshesFileKeys>;
  /** The elements to run, each `"N1"`, `"EJ1"`, `"EJ1*"`, `"EJ1+"` or an object. */
  elements: ReadonlyArray<"N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys>;
  /** The material of each volume group; `"*"` is the rest. Unless given: `{"*":{"epsilon":1,"mu":1,"sigma":0}}`. */
  materials?: Readonly<Record<string, MaterialsKeys>>;
  /** The condition on each surface group: `"pec"`, `"pmc"` or `"absorbing"`. `"*"` is the rest of the boundary. Other faces get no condition. Unless given: `{}`. */
  boundaries?: Readonly<Record<string, "pec" | "pmc" | "absorbing">>;
  /** Ranges that the results must lie in. Unless given: `[]`. */
  expect?: ReadonlyArray<{
    /** The element to test; each of them unless given. */
    element?: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The column to test. */
    of: "c" | "lambda_max";
    /** Tests the ratio to the paper's value, or another element's. */
    relative_to?: "paper" | "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The first level to test. */
    from_level?: number;
    /** The last level to test. */
    to_level?: number;
    /** The range that passes. */
    between: readonly [number, number];
    /** The claim in words; equal claims merge. */
    claim?: string;
  }>;
  /** Published values, shown beside the results. Unless given: `[]`. */
  paper?: ReadonlyArray<{
    /** Their element. */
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
  /** One run for each value of a key: see [Parameter sweeps](running.md#parameter-sweeps). */
  sweep?: SweepKeys;
  /** Cubes, or files from coarse to fine: levels 1, 2, ... */
  meshes: MeshesKeys | ReadonlyArray<MeshesFileKeys>;
  /** The elements to run, each `"N1"`, `"EJ1"`, `"EJ1*"`, `"EJ1+"` or an object. */
  elements: ReadonlyArray<"N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys>;
  /** The material of each volume group; `"*"` is the rest. Unless given: `{"*":{"epsilon":1,"mu":1,"sigma":0}}`. */
  materials?: Readonly<Record<string, MaterialsKeys>>;
  /** The condition on each surface group: `"pec"`, `"pmc"` or `"absorbing"`. `"*"` is the rest of the boundary. Other faces get no condition. Unless given: `{}`. */
  boundaries?: Readonly<Record<string, "pec" | "pmc" | "absorbing">>;
  /** The exact frequency, in cycles, with the speed of light 1. */
  frequency: number;
  /** Every resonance of the mesh within this share of `frequency` counts as that mode. Unless given: `0.05`. */
  within?: number;
  /** Ranges that the results must lie in. Unless given: `[]`. */
  expect?: ReadonlyArray<{
    /** The element to test; each of them unless given. */
    element?: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The column to test. */
    of: "error" | "error_eoc" | "frequency" | "modes";
    /** Tests the ratio to the paper's value, or another element's. */
    relative_to?: "paper" | "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
    /** The first level to test. */
    from_level?: number;
    /** The last level to test. */
    to_level?: number;
    /** The range that passes. */
    between: readonly [number, number];
    /** The claim in words; equal claims merge. */
    claim?: string;
  }>;
  /** Published values, shown beside the results. Unless given: `[]`. */
  paper?: ReadonlyArray<{
    /** Their element. */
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
  /** One run for each value of a key: see [Parameter sweeps](running.md#parameter-sweeps). */
  sweep?: SweepKeys;
  /** A Gmsh file, shapes, or a built-in box. */
  mesh: {
    /** A mesh, `.geo`, STEP or BREP file. */
    file: string;
    /** Values for a `.geo` file's numbers. */
    numbers?: Readonly<Record<string, number>>;
    /** Gmsh's largest edge length. STEP and BREP files need it, or `accuracy`. */
    size?: number;
    /** The unit of the coordinates, as `"mm"`. Without it the case is dimensionless. */
    unit?: string;
    /** False straightens a curved mesh. */
    curved?: boolean;
  } | {
    /** The device's [shapes](geometry.md#shapes). Later ones win. */
    shapes: ReadonlyArray<{
      /** Its group's name. */
      group: string;
      /** Opposite corners; `"inf"` runs to the wall. A flat box is a sheet. */
      box?: readonly [Triple<string | number>, Triple<string | number>];
      /** A flat sheet's corners. */
      polygon?: ReadonlyArray<Triple<string | number>>;
      /** The ends of its axis. */
      cylinder?: readonly [Triple<string | number>, Triple<string | number>];
      /** The ends of its axis. */
      cone?: readonly [Triple<string | number>, Triple<string | number>];
      /** Its centre. */
      sphere?: Triple<string | number>;
      /** A round sheet's centre. */
      disc?: Triple<string | number>;
      /** Its path. */
      wire?: ReadonlyArray<Triple<string | number>> | {
        /** An arc's start. */
        from: Triple<string | number>;
        /** Its way from there. */
        turn: TurnKeys;
        /** A helix's whole length along the axis. */
        rise?: string | number;
      };
      /** A STEP or BREP file of solids. */
      file?: string;
      /** A cone has two. */
      radius?: string | number | readonly [string | number, string | number];
      /** A disc's: along z unless given. */
      normal?: Triple<string | number>;
      /** Makes a volume of a polygon or flat box. */
      extrude?: Triple<string | number>;
      /** Widens the extruded end about its middle. */
      scale?: string | number | Triple<string | number>;
      /** Its largest edge length. */
      size?: string | number;
      /** Turns it. */
      turn?: TurnKeys;
      /** Then moves it. */
      move?: Triple<string | number>;
      /** Then copies it. A list makes a grid. */
      repeat?: RepeatKeys | ReadonlyArray<RepeatKeys>;
    }>;
    /** Names for the shapes' expressions. */
    numbers?: Readonly<Record<string, string | number>>;
    /** The largest edge length. */
    size?: string | number;
    /** Adds air and a matched layer. A number is the room before the layer. */
    open?: boolean | number;
    /** Planes of symmetry. Results stay the whole device's. */
    mirrors?: {
      /** The wall at x = 0. */
      x?: "pec" | "pmc";
      /** The wall at y = 0. */
      y?: "pec" | "pmc";
      /** The wall at z = 0. */
      z?: "pec" | "pmc";
    };
    /** The band that sets the sizes and the room; the case's unless given. */
    band?: readonly [string | number, string | number];
    /** The unit of the coordinates, as `"mm"`. Without it the case is dimensionless. */
    unit?: string;
    /** False straightens a curved mesh. */
    curved?: boolean;
  } | {
    /** The sides of a box from the origin, with faces `xmin`, `xmax`, ..., `zmax`. */
    box: Triple<number>;
    /** Divisions along each side. */
    cells: number;
    /** The unit of the coordinates, as `"mm"`. Without it the case is dimensionless. */
    unit?: string;
  };
  /** The element. EJ1+ stays second order where a current has a divergence. Unless given: `"EJ1"`. */
  element?: "N1" | "EJ1" | "EJ1*" | "EJ1+" | ElementsKeys;
  /** The material of each volume group; `"*"` is the rest. `"pec"` is a perfect conductor. Unless given: `{"*":{"epsilon":1,"mu":1,"sigma":0}}`. */
  materials?: Readonly<Record<string, {
    /** The relative permittivity: a number, three diagonal entries, or a symmetric positive definite 3×3 matrix. Unless given: `1`. */
    epsilon?: number | Triple<number> | Triple<Triple<number>>;
    /** The relative permeability, likewise. Unless given: `1`. */
    mu?: number | Triple<number> | Triple<Triple<number>>;
    /** The conductivity (S/m). Unless given: `0`. */
    sigma?: number | string;
    /** Dispersive terms added to `epsilon`, which is then ε∞. */
    poles?: ReadonlyArray<{
      /** Δε in Δε / (1 + 2πi f τ). */
      debye: number;
      /** The relaxation time τ. */
      time: string | number;
    } | {
      /** The plasma frequency fp in −fp² / (f² − i f γ). */
      drude: string | number;
      /** The damping γ, in cycles: 0 unless given. */
      damping?: string | number;
    } | {
      /** Δε in Δε f0² / (f0² − f² + i f γ). */
      lorentz: number;
      /** The resonance f0. */
      frequency: string | number;
      /** The damping γ, in cycles: 0 unless given. */
      damping?: string | number;
    }>;
    /** The loss tangent of `epsilon`: see [Materials](materials.md). */
    loss_tangent?: number | {
      /** tan δ, constant over the band. */
      value: number;
      /** Where ε′ is `epsilon`; the band's geometric middle unless given. */
      at?: string | number;
      /** The fit's band; the case's unless given. */
      band?: readonly [string | number, string | number];
    };
  } | "pec">>;
  /** The condition on each surface group: `"pec"`, `"pmc"`, `"absorbing"`, a sheet of R, L and C, or a metal. `"*"` is the rest, `"pec"` unless given. Unless given: `{}`. */
  boundaries?: Readonly<Record<string, "pec" | "pmc" | "absorbing" | {
    /** Resistance per square (Ω). */
    resistance?: string | number;
    /** Inductance per square. */
    inductance?: string | number;
    /** Capacitance per square. */
    capacitance?: string | number;
    /** Puts them in series, not in parallel. */
    series?: boolean;
  } | {
    /** A metal's conductivity (S/m). */
    conductivity: string | number;
    /** The [metal's thickness](materials.md#thin-metal); far above its skin depth unless given. In the mesh's unit. */
    thickness?: string | number;
    /** The metal's permeability: 1 unless given. */
    mu?: number;
    /** The fit's band; the case's unless given. */
    band?: readonly [string | number, string | number];
  }>>;
  /** Pairs of surface groups that are [joined](materials.md#periodic-faces), without a phase shift. */
  periodic?: ReadonlyArray<readonly [string | number, string | number]>;
  /** Refines the mesh until the [error bar](results.md#accuracy-on-demand) is within this. */
  accuracy?: number | {
    /** The largest error bar. */
    within: number;
    /** The most passes: 10 unless given. */
    passes?: number;
    /** The most tetrahedra that refining may make. */
    cells?: number;
  };
  /** A perfectly matched layer, for open space. */
  pml?: {
    /** Inwards from the mesh's bounding box. */
    thickness: number | string;
    /** Its sides; all but periodic ones unless given. */
    sides?: ReadonlyArray<"xmin" | "xmax" | "ymin" | "ymax" | "zmin" | "zmax">;
    /** Multiplies its absorption, for waves near cut-off. Thicken it likewise. */
    strength?: number;
    /** Stabilises very flat cells, with a shorter step there. */
    damp_flat_cells?: boolean;
  };
  /** Corrects the field's energy at the [edges of conducting sheets](geometry.md#sharp-edges). */
  edge_correction?: boolean | "fitted";
  /** The [ports](sources.md#ports), numbered from 1. The case then gives S-parameters. */
  ports?: ReadonlyArray<{
    /** A lumped port's sheets, in parallel. */
    lumped: ReadonlyArray<{
      /** Its surface group or wire. */
      group: string | number;
      /** From one conductor to the other, or `"radial"` for an annulus. A wire has its own. */
      direction?: Triple<number> | "radial";
    }>;
    /** Its resistance in Ω, 50 unless given. A dimensionless case needs it, in units of 376.73 Ω. */
    impedance?: number | string;
    /** Whether a run drives it. Unless given: `true`. */
    excite?: boolean;
    /** Moves a wave port's reference plane so far into the device. */
    shift?: string | number;
    /** The resistance in Ω that S is renormalised to at this port. */
    reference?: number | string;
  } | {
    /** A wave port's flat boundary group. */
    wave: string | number;
    /** Which [mode](sources.md#choosing-the-mode): its number, or one of a pair's two. */
    mode?: number | "differential" | "common";
    /** The direction of the mode's mean E: it picks among degenerate modes, and sets the sign. */
    polarization?: Triple<number>;
    /** Whether a run drives it. Unless given: `true`. */
    excite?: boolean;
    /** Moves a wave port's reference plane so far into the device. */
    shift?: string | number;
    /** The resistance in Ω that S is renormalised to at this port. */
    reference?: number | string;
  }>;
  /** Where S is wanted: a range or a list. */
  frequencies?: FrequenciesKeys | ReadonlyArray<string | number>;
  /** Makes wires of a mesh file's curve groups. In the mesh's unit. */
  wire_radii?: Readonly<Record<string, string | number>>;
  /** Dipoles, currents and plane waves. Unless given: `[]`. */
  sources?: ReadonlyArray<{
    /** An electric point dipole's position. */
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
    /** Its surface group. */
    group: string | number;
    /** Multiplies the expressions, which then have no t. */
    pulse?: PulseKeys;
  } | {
    /** A current along a curve, of x, y, z and t, in A. */
    line_current: string | number;
    /** Its curve group, along mesh edges. */
    group: string | number;
    /** Multiplies the expressions, which then have no t. */
    pulse?: PulseKeys;
  } | {
    /** The direction in which a [plane wave](sources.md#plane-waves) travels. */
    plane_wave: Triple<number>;
    /** The direction of its E. */
    polarization: Triple<number>;
    /** The peak of its E: 1 V/m, or 1, unless given. */
    amplitude?: string | number;
    /** The Gaussian pulse that its E follows. */
    pulse: PulseKeys;
  }>;
  /** A field of x, y, z and t, in V/m. Its value and rate start the run. */
  initial?: Triple<string | number>;
  /** Named points where E is recorded. Unless given: `{}`. */
  probes?: Readonly<Record<string, Triple<number>>>;
  /** Thins `probes.csv`. */
  rows?: {
    /** The least time between two rows. */
    every: string | number;
  };
  /** Finds resonances in the probes' signals. */
  resonances?: {
    /** The band. */
    between: readonly [string | number, string | number];
  };
  /** [Fields and powers at chosen frequencies](results.md#fields-at-chosen-frequencies). */
  phasors?: {
    /** A range or a list. */
    frequencies: FrequenciesKeys | ReadonlyArray<string | number>;
    /** Writes E and H at each frequency, for ParaView. Unless given: `true`. */
    fields?: boolean;
    /** 1 samples corners, and 2 also edge midpoints. Unless given: `1`. */
    order?: number;
    /** The surfaces whose power goes to `power.csv`. Unless given: `[]`. */
    power?: ReadonlyArray<{
      /** A surface group. */
      group: string | number;
      /** Power counts as positive this way; outwards unless given. */
      direction?: Triple<number>;
    }>;
    /** Gives the ringing after the pulses: a resonance's shape. Unless given: `false`. */
    ringing?: boolean;
  };
  /** The [far field](results.md#far-field): directivity, gain and radar cross-section. */
  far_field?: {
    /** A range or a list. */
    frequencies: FrequenciesKeys | ReadonlyArray<string | number>;
    /** Degrees from +z; every 5 unless given. */
    theta?: ReadonlyArray<number>;
    /** Degrees from +x towards +y; every 5 unless given. */
    phi?: ReadonlyArray<number>;
    /** The side that is an infinite ground plane, not a symmetry plane. */
    ground?: "xmin" | "xmax" | "ymin" | "ymax" | "zmin" | "zmax";
  };
  /** Writes E and curl E for ParaView. */
  fields?: {
    /** The time between two files. */
    every: string | number;
    /** 1 samples corners, and 2 also edge midpoints. Unless given: `1`. */
    order?: number;
  };
  /** The slices of the field in the [report](results.md#slices). One across each axis unless given. */
  view?: {
    /** The slices' x. */
    x?: ReadonlyArray<number>;
    /** The slices' y. */
    y?: ReadonlyArray<number>;
    /** The slices' z. */
    z?: ReadonlyArray<number>;
    /** The most frames stored: 48 unless given. With 0 the run stores no shapes of resonances either. */
    frames?: number;
  };
  /** The interval and step. Optional only with ports. */
  time?: {
    /** The end time. With ports, an optional limit. */
    end?: string | number;
    /** The time step; found from λmax unless given. */
    step?: string | number;
    /** Small cells take [shorter steps of their own](running.md#the-time-step), unless this is false. */
    local?: boolean;
    /** With ports, the error of S, without the mesh's, at which a run stops: 1e-4 unless given. */
    tolerance?: number;
  };
  /** Ranges that the results must lie in. Unless given: `[]`. */
  expect?: ReadonlyArray<{
    /** What to test: see [Measures](reference.md#measures). */
    of: "error_bar" | "s_error" | "s_magnitude" | "s_db" | "s_minimum" | "s_maximum" | "asymmetry" | "non_unitarity" | "power_gain" | "input_impedance_error" | "input_resonance" | "resonant_resistance" | "vswr" | "group_delay" | "impedance" | "cut_off" | "peak" | "peak_magnitude" | "energy_drift" | "frequency" | "q" | "power" | "power_error" | "directivity" | "directivity_db" | "gain" | "gain_db" | "realised_gain" | "realised_gain_db" | "directivity_co" | "directivity_cross" | "directivity_rhcp" | "directivity_lhcp" | "axial_ratio" | "axial_ratio_db" | "beamwidth_e" | "beamwidth_h" | "front_to_back" | "front_to_back_db" | "rcs" | "efficiency" | "radiated_power" | "far_over_flux" | "directivity_error" | "rcs_error" | "loss_share";
    /** The entry of S, as `[to, from]`. */
    s?: readonly [number, number];
    /** A complex formula of `i` or `j`, and the frequency `f` (Hz). */
    equals?: string | number;
    /** A frequency or range; all unless given. */
    at?: string | number | readonly [string | number, string | number];
    /** The expected frequencies. */
    near?: ReadonlyArray<string | number>;
    /** The port's number. */
    port?: number;
    /** The signal whose peak is meant. */
    signal?: SignalKeys;
    /** Tests the ratio to the peak of this signal. */
    relative_to?: SignalKeys;
    /** A surface of `phasors.power`. */
    group?: string | number;
    /** One value for each row of `far_field.csv` or `power.csv`. */
    values?: ReadonlyArray<number>;
    /** A direction as `[theta, phi]` in degrees; the pattern's peak unless given. */
    toward?: readonly [number, number];
    /** A sink, as `losses.csv` names it. */
    sink?: string | number;
    /** The range that passes. */
    between: readonly [number, number];
    /** The claim in words; equal claims merge. */
    claim?: string;
  }>;
};

type SweepKeys = {
  /** The key that changes, as `"mesh.numbers.gap"` or `"mesh.box[0]"`. */
  key: string;
  /** Its values. */
  values: ReadonlyArray<unknown>;
  /** Further keys that change with it, and their values. */
  with?: Readonly<Record<string, ReadonlyArray<unknown>>>;
  /** Ranges for how a simulation's signals [settle](running.md#convergence-of-a-parameter-sweep). */
  expect?: ReadonlyArray<{
    /** Each run's distance from the last run, or the ratio of successive distances. */
    of: "change" | "change_ratio";
    /** The range that passes. */
    between: readonly [number, number];
    /** The claim in words; equal claims merge. */
    claim?: string;
  }>;
};

type MeshesKeys = {
  /** The built-in family of unit cubes. */
  cube: "regular" | "jittered";
  /** Rising levels k, of nominal size 2^-k. */
  levels: ReadonlyArray<number>;
};

type MeshesFileKeys = {
  /** A mesh, `.geo`, STEP or BREP file. */
  file: string;
  /** Values for a `.geo` file's numbers. */
  numbers?: Readonly<Record<string, number>>;
  /** Gmsh's largest edge length. STEP and BREP files need it. */
  size?: number;
  /** Its nominal size; the measured size unless given. */
  h?: number;
  /** False straightens a curved mesh. */
  curved?: boolean;
};

type ElementsKeys = {
  /** The element. */
  name: "N1" | "EJ1" | "EJ1*" | "EJ1+";
  /** The strength of EJ1*'s modification: 1 unless given. */
  gamma?: number;
};

type MaterialsKeys = {
  /** The relative permittivity: a number, three diagonal entries, or a symmetric positive definite 3×3 matrix. Unless given: `1`. */
  epsilon?: number | Triple<number> | Triple<Triple<number>>;
  /** The relative permeability, likewise. Unless given: `1`. */
  mu?: number | Triple<number> | Triple<Triple<number>>;
  /** The conductivity. Unless given: `0`. */
  sigma?: number;
};

type TurnKeys = {
  /** Degrees, right-handed. */
  angle: string | number;
  /** Along z unless given. */
  axis?: Triple<string | number>;
  /** A point of the axis: the origin unless given. */
  about?: Triple<string | number>;
};

type RepeatKeys = {
  /** How many in all. */
  count: string | number;
  /** From each to the next. */
  turn?: TurnKeys;
  /** Likewise. */
  move?: Triple<string | number>;
};

type FrequenciesKeys = {
  /** The lowest frequency. */
  from: string | number;
  /** The highest frequency. */
  to: string | number;
  /** How many, evenly spaced. Unless given: `201`. */
  points?: number;
};

type PulseKeys = {
  /** The centre of the spectrum. */
  frequency: string | number;
  /** Its full width at half maximum. */
  bandwidth: string | number;
};

type SignalKeys = {
  /** A column of `probes.csv`, as `"a_ez"`. */
  column: string;
  /** A time span; all unless given. */
  during?: readonly [string | number, string | number];
};

"""A conducting unit sphere's first mode, by Harminv. RESOLUTION is in pixels for each radius."""

import meep as mp

from command import IS_TRIMMED, RESOLUTION, answer

CENTRE = 0.44  # of the pulse, in c / radius
# The tutorial on a ring resonator has a pulse 2/3 as wide as its centre, and 45 periods after it.
WIDTH = CENTRE * (1 if IS_TRIMMED else 2 / 3)
RINGING = (4 if IS_TRIMMED else 45) / CENTRE
LIGHT_OVER_RADIUS = 299792458 / 0.01

side = 2 + 4 / RESOLUTION
simulation = mp.Simulation(
    cell_size=mp.Vector3(side, side, side),
    resolution=RESOLUTION,
    default_material=mp.metal,
    geometry=[mp.Sphere(radius=1, material=mp.air)],
    sources=[mp.Source(mp.GaussianSource(CENTRE, fwidth=WIDTH), mp.Ez, mp.Vector3())],
    symmetries=[mp.Mirror(mp.X), mp.Mirror(mp.Y), mp.Mirror(mp.Z, phase=-1)],
)
harminv = mp.Harminv(mp.Ez, mp.Vector3(0.2, 0.1, 0.3), CENTRE, WIDTH)
simulation.run(mp.after_sources(harminv), until_after_sources=RINGING)

strongest = max(harminv.modes, key=lambda mode: abs(mode.amp))
if mp.am_master():
    answer([strongest.freq * LIGHT_OVER_RADIUS], (side * RESOLUTION) ** 3 / 8, simulation.fields.t)

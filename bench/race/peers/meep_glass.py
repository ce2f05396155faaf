"""A glass ball's scattering cross-section. RESOLUTION is in pixels for each radius.

It takes two runs, as in Meep's tutorial on Mie scattering: the flux through a box of the field with
the ball, less the field without it. Lengths are in radii.
"""

import meep as mp
import numpy as np

from command import IS_TRIMMED, RESOLUTION, answer

RADIUS = 0.01  # m
FREQUENCIES = np.linspace(5e9, 10e9, 6) * RADIUS / 299792458
# The tutorial has half of the longest wavelength for each of these.
GAP, LAYER = (0.75, 1.5) if IS_TRIMMED else (3, 3)
WIDTH = np.ptp(FREQUENCIES) * (2 if IS_TRIMMED else 1)
FLUX_BOX = 1.25  # half of its side

half = 1 + GAP + LAYER
pulse = mp.GaussianSource(FREQUENCIES.mean(), fwidth=WIDTH, is_integrated=True)
sheet = mp.Source(pulse, mp.Ex, mp.Vector3(z=LAYER - half), size=mp.Vector3(2 * half, 2 * half))


def face(axis, sign):
    centre, size = np.zeros(3), np.full(3, 2 * FLUX_BOX)
    centre[axis], size[axis] = sign * FLUX_BOX, 0
    return mp.FluxRegion(mp.Vector3(*centre), mp.Vector3(*size), weight=sign)


def scene(geometry):
    simulation = mp.Simulation(
        cell_size=mp.Vector3(1, 1, 1) * 2 * half,
        resolution=RESOLUTION,
        geometry=geometry,
        boundary_layers=[mp.PML(LAYER)],
        sources=[sheet],
        k_point=mp.Vector3(),
        symmetries=[mp.Mirror(mp.X, phase=-1), mp.Mirror(mp.Y)],
    )
    faces = [face(axis, sign) for axis in range(3) for sign in (-1, 1)]
    return simulation, simulation.add_flux(FREQUENCIES, *faces)


def run(simulation, tutorials_wait):
    quiet = mp.stop_when_fields_decayed(3, mp.Ex, mp.Vector3(z=FLUX_BOX), 1e-5)
    simulation.run(until_after_sources=quiet if IS_TRIMMED else tutorials_wait)
    return simulation.fields.t


empty, box = scene([])
entry = empty.add_flux(FREQUENCIES, face(2, 1))
steps = run(empty, 10)
intensity = np.array(mp.get_fluxes(entry)) / (2 * FLUX_BOX) ** 2
incident = empty.get_flux_data(box)

lit, box = scene([mp.Sphere(radius=1, material=mp.Medium(epsilon=2.25))])
lit.load_minus_flux_data(box, incident)
steps += run(lit, 100)
cross_sections = np.array(mp.get_fluxes(box)) / intensity * RADIUS**2
if mp.am_master():
    answer(cross_sections, (2 * half * RESOLUTION) ** 3 / 4, steps)

"""The helix of openEMS's tutorial: its directivity on the axis, as a ratio.

RESOLUTION is the cells for each turn's rise. The tutorial has 10. The wire is a path of the grid's
edges until the cells are as small as its radius, and that path's stairs slow the wave along it.
"""

import numpy as np

from command import IS_TRIMMED, RESOLUTION
from openems_common import finish, graded, run, start
from openems_far_field import FarField

RADIUS, PITCH, TURNS, WIRE, FEED, GROUND = 20, 30, 9, 0.5, 3, 62.5
TOP = FEED + TURNS * PITCH
FREQUENCIES = [2e9, 2.4e9]
CELL = PITCH / RESOLUTION

if IS_TRIMMED:
    # openEMS looks at the energy only every 4 s, so a short run has to be given its end.
    walls, band, rule = ["PML_8"] * 6, (1e9, 3.4e9), {"MaxTime": 8e-9, "EndCriteria": 1e-9}
    coarse = 7
    side = below = above = 11 * coarse  # 8 of these cells absorb
else:
    walls, band, rule = [*["MUR"] * 5, "PML_8"], (1.9e9, 2.9e9), {"EndCriteria": 1e-4}
    coarse, side, below, above = 5, 125, 187.5, 217.5
solver, structure, grid = start(*band, walls, **rule)


def even(low, high):
    return np.linspace(low, high, 1 + max(1, round((high - low) / CELL)))


half = [*even(0, RADIUS), *RADIUS + graded(CELL, coarse, GROUND - RADIUS)]
half = np.array([*half, *GROUND + graded(coarse, coarse, side)])
across = [*-half[:0:-1], *half]
along = [*-graded(CELL, coarse, below)[::-1], *even(0, FEED), *even(FEED, TOP)[1:]]
lines = [across, across, [*along, *TOP + graded(CELL, coarse, above)]]
for axis, positions in zip("xyz", lines):
    grid.SetLines(axis, positions)

angles = np.linspace(0, 2 * np.pi * TURNS, 1 + 60 * TURNS)
path = [RADIUS * np.cos(angles), RADIUS * np.sin(angles), np.linspace(FEED, TOP, len(angles))]
metal = structure.AddMetal("metal")
metal.AddCurve(path)
# On a coarser grid, a radius only hangs stray edges on the path.
if CELL <= WIRE:
    metal.AddWire(path, WIRE)
metal.AddCylinder([0, 0, -0.1], [0, 0, 0.1], GROUND)
port = solver.AddLumpedPort(1, 120, [RADIUS, 0, 0], [RADIUS, 0, FEED], "z", 1, priority=5)

margins = np.reshape([9 if wall == "PML_8" else 2 for wall in walls], (3, 2))
spans = [(positions[low], positions[-1 - high]) for positions, (low, high) in zip(lines, margins)]
far_field = FarField(structure, np.transpose(spans), FREQUENCIES)
run(solver, [port], np.array(FREQUENCIES))
finish(far_field.directivities(), grid, port)

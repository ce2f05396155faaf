"""Half of the patch antenna of openEMS's tutorial. Trimmed, it has tetwave's small box.

RESOLUTION is the cells for each wavelength at 3 GHz. The tutorial has 20.
"""

import numpy as np

from command import IS_TRIMMED, RESOLUTION
from openems_common import LIGHT, dip, finish, run, smooth, start

LENGTH, WIDTH, BOARD, HEIGHT, EPSILON = 32, 40, 60, 1.524, 3.38
FEED, PROBE = -6, 2  # where the probe stands, and the width of its strip
CONDUCTIVITY = 1e-3 * 2 * np.pi * 2.45e9 * 8.8541878128e-12 * EPSILON

walls = ["MUR", "MUR", "PMC", "MUR", "MUR", "MUR"]
# openEMS looks at the energy only every 4 s, so a short run has to be ended by a count of steps.
most_steps = round(RESOLUTION * (400 if IS_TRIMMED else 1500))
solver, structure, grid = start(1e9, 3e9, walls, NrTS=most_steps, EndCriteria=1e-4)
reach, floor, ceiling = (60, -30, 40) if IS_TRIMMED else (100, -50, 100)
cell = LIGHT / 3e9 / RESOLUTION
fine = cell / 2

# openEMS's magnetic wall lies midway between the first two lines. The probe ends on a line.
across_probe = max(1, round(PROBE / fine))
mirror = PROBE / 2 / (across_probe - 0.5) / 2
grid.AddLine("x", [-reach, -BOARD / 2, FEED, BOARD / 2, reach])
smooth(grid, "x", [(-LENGTH / 2, -1), (LENGTH / 2, 1)], fine, cell, 1.4)
grid.AddLine("y", [*np.linspace(-mirror, PROBE / 2, across_probe + 1), BOARD / 2, reach])
smooth(grid, "y", [(WIDTH / 2, 1)], fine, cell, 1.4)
grid.AddLine("z", [floor, *np.linspace(0, HEIGHT, 1 + max(1, round(RESOLUTION / 5))), ceiling])
grid.SmoothMeshLines("z", cell, 1.4)

board = structure.AddMaterial("board", epsilon=EPSILON, kappa=CONDUCTIVITY)
board.AddBox([-BOARD / 2, -BOARD / 2, 0], [BOARD / 2, BOARD / 2, HEIGHT])
metal = structure.AddMetal("metal")
metal.AddBox([-BOARD / 2, -BOARD / 2, 0], [BOARD / 2, BOARD / 2, 0], priority=10)
metal.AddBox([-LENGTH / 2, -WIDTH / 2, HEIGHT], [LENGTH / 2, WIDTH / 2, HEIGHT], priority=10)
port = solver.AddLumpedPort(1, 100, [FEED, mirror, 0], [FEED, PROBE / 2, HEIGHT], "z", 1, priority=5)

frequencies = np.linspace(2e9, 3e9, 201)
run(solver, [port], frequencies)
finish([dip(frequencies, port.uf_ref / port.uf_inc)], grid, port)

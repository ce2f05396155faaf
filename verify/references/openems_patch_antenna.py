"""The match of cases/patch_antenna.jsonc, in open space, from openEMS.

RESOLUTION is the cells across the board's thickness. docs/contributing.md has the command.
"""

import numpy as np

from command import RESOLUTION
from openems_common import dip, finish, run, smooth, start

LENGTH, WIDTH, BOARD, HEIGHT, EPSILON = 32, 40, 60, 1.524, 3.38
FEED, PROBE = -6, 2  # where the probe stands, and the width of its strip
CONDUCTIVITY = 1e-3 * 2 * np.pi * 2.45e9 * 8.8541878128e-12 * EPSILON
GAP = 25  # from the board to the matched layer

walls = ["PML_8", "PML_8", "PMC", "PML_8", "PML_8", "PML_8"]
solver, structure, grid = start(1.5e9, 3.5e9, walls, MaxTime=16e-9, EndCriteria=1e-9)
fine = HEIGHT / RESOLUTION
cell = 6 * fine
reach = BOARD / 2 + GAP

# openEMS's magnetic wall lies midway between the first two lines. The probe ends a third of a
# cell beyond its last line, as the sheets do.
across_probe = max(1, round(PROBE / 2 / fine))
spacing = PROBE / 2 / (across_probe - 1 / 2 + 1 / 3)
probe_lines = spacing * (np.arange(across_probe + 2) - 1 / 2)
grid.AddLine("x", [-reach, FEED - fine, FEED, FEED + fine, reach])
ends = [(side * half, side) for half in (LENGTH / 2, BOARD / 2) for side in (-1, 1)]
smooth(grid, "x", ends, fine, cell, 1.4)
grid.AddLine("y", [*probe_lines, reach])
smooth(grid, "y", [(WIDTH / 2, 1), (BOARD / 2, 1)], fine, cell, 1.4)
in_board = np.linspace(0, HEIGHT, round(RESOLUTION) + 1)
grid.AddLine("z", [-GAP, -fine, *in_board, HEIGHT + fine, HEIGHT + GAP])
grid.SmoothMeshLines("z", cell, 1.4)
# Smoothing moves lines by a rounding error, and a sheet beside its line is left out.
grid.SetLines("z", np.round(grid.GetLines("z"), 9))
layer = cell * np.arange(1, 9)
grid.AddLine("x", [*(-reach - layer), *(reach + layer)])
grid.AddLine("y", reach + layer)
grid.AddLine("z", [*(-GAP - layer), *(HEIGHT + GAP + layer)])

board = structure.AddMaterial("board", epsilon=EPSILON, kappa=CONDUCTIVITY)
board.AddBox([-BOARD / 2, -BOARD / 2, 0], [BOARD / 2, BOARD / 2, HEIGHT])
metal = structure.AddMetal("metal")
metal.AddBox([-BOARD / 2, -BOARD / 2, 0], [BOARD / 2, BOARD / 2, 0], priority=10)
metal.AddBox([-LENGTH / 2, -WIDTH / 2, HEIGHT], [LENGTH / 2, WIDTH / 2, HEIGHT], priority=10)
corners = [FEED, probe_lines[1], 0], [FEED, probe_lines[-2], HEIGHT]
port = solver.AddLumpedPort(1, 100, *corners, "z", 1, priority=5)

frequencies = np.linspace(2e9, 3e9, 1001)
run(solver, [port], frequencies)
finish([dip(frequencies, port.uf_ref / port.uf_inc)], grid, port)

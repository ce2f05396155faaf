"""The notch filter, as in openEMS's tutorial. Trimmed, it has tetwave's box and lumped ports.

RESOLUTION is the cells for each wavelength in the board at 7 GHz. The tutorial has 50.
"""

import numpy as np

from command import IS_TRIMMED, RESOLUTION
from openems_common import LIGHT, dip, finish, run, smooth, start

HEIGHT, SIDE, TIP, EPSILON = 0.254, 0.3, 12.3, 3.66  # SIDE is half of a strip's width.
TOP = 7e9

if IS_TRIMMED:
    line_end, reach, margin, ceiling = 2, 4, 2, 2.5
    # openEMS looks at the energy only every 4 s, so a short run has to be given its end.
    walls, rule = ["MUR", "MUR", "MUR", "MUR", "PEC", "MUR"], {"MaxTime": 1.5e-9}
else:
    line_end, reach, margin, ceiling = 50, 50, 8.7, 3
    walls, rule = ["PML_8", "PML_8", "MUR", "MUR", "PEC", "MUR"], {}
solver, structure, grid = start(0, TOP, walls, **rule)
cell = LIGHT / TOP / np.sqrt(EPSILON) / RESOLUTION
fine = cell / 4

sides = [(-SIDE, -1), (SIDE, 1)]
for axis in "xy":
    grid.AddLine(axis, 0)
    smooth(grid, axis, sides, fine, fine)
grid.AddLine("x", [-reach, -line_end, line_end, reach])
smooth(grid, "x", sides, fine, cell)
grid.AddLine("y", [-SIDE - margin, TIP + margin])
smooth(grid, "y", [*sides, (TIP, 1)], fine, cell)
grid.AddLine("z", [*np.linspace(0, HEIGHT, 1 + round(RESOLUTION / 12.5)), ceiling])
grid.SmoothMeshLines("z", cell)

board = structure.AddMaterial("board", epsilon=EPSILON)
board.AddBox([-reach, -SIDE - margin, 0], [reach, TIP + margin, HEIGHT])
metal = structure.AddMetal("strips")
metal.AddBox([-SIDE, 0, HEIGHT], [SIDE, TIP, HEIGHT], priority=10)
metal.AddBox([-line_end, -SIDE, HEIGHT], [line_end, SIDE, HEIGHT], priority=10)


def add_port(number, x, drive):
    if IS_TRIMMED:
        inside = SIDE - fine / 3
        return solver.AddLumpedPort(number, 50, [x, -inside, 0], [x, inside, HEIGHT], "z", drive)
    planes = {"FeedShift": 10 * cell, "MeasPlaneShift": line_end / 3}
    corners = [x, -SIDE, HEIGHT], [0, SIDE, 0]
    return solver.AddMSLPort(number, metal, *corners, "x", "z", excite=-drive, priority=10, **planes)


ports = [add_port(1, -line_end, 1), add_port(2, line_end, 0)]
frequencies = np.linspace(1e9, TOP, 301)
run(solver, ports, frequencies, ref_impedance=50)
finish([dip(frequencies, ports[1].uf_ref / ports[0].uf_inc)], grid, ports[0])

"""The null of S41 of cases/branch_line_coupler.jsonc, from openEMS.

RESOLUTION is the cells across the board's thickness. docs/contributing.md has the command. The
lines run on into matched layers, and are read in the planes of the case's ports. The values are the
null with S referred to the lines' own 51.6 Ω, and with S referred to 50 Ω.
"""

import numpy as np

from command import RESOLUTION
from openems_common import dip, finish, run, smooth, start

HEIGHT, NARROW, WIDE, PITCH = 0.794, 2.413, 3.96, 9.75
PLANE, SIDE, TOP = PITCH / 2 + 6, PITCH / 2 + WIDE / 2 + 6, HEIGHT + 8
FED = PLANE + 10

solver, structure, grid = start(
    3e9, 10e9, ["PML_8", "PML_8", "MUR", "MUR", "PEC", "MUR"], MaxTime=1.6e-9, EndCriteria=1e-9
)
fine = HEIGHT / RESOLUTION
cell = min(1, 4 * fine)
END = FED + 10 * cell
MIDDLES = [-PITCH / 2, PITCH / 2]


def edges(width):
    return [(middle + out * width / 2, out) for middle in MIDDLES for out in (-1, 1)]


grid.AddLine("x", [side * x for side in (-1, 1) for x in (PLANE, FED, END)])
smooth(grid, "x", [*edges(NARROW), *zip(MIDDLES, (-1, 1))], fine, cell, 1.3)
grid.AddLine("y", [-SIDE, *MIDDLES, SIDE])
smooth(grid, "y", edges(NARROW) + edges(WIDE), fine, cell, 1.3)
grid.AddLine("z", [*np.linspace(0, HEIGHT, round(RESOLUTION) + 1), HEIGHT + fine, TOP])
grid.SmoothMeshLines("z", cell, 1.3)

structure.AddMaterial("board", epsilon=2.2).AddBox([-END, -SIDE, 0], [END, SIDE, HEIGHT])
metal = structure.AddMetal("strips")
for middle in MIDDLES:
    for x, y, along, across in [
        (0, middle, 2 * END, NARROW),
        (0, middle, PITCH, WIDE),
        (middle, 0, NARROW, PITCH),
    ]:
        corners = ([x + out * along / 2, y + out * across / 2, HEIGHT] for out in (-1, 1))
        metal.AddBox(*corners, priority=10)

ports = [
    solver.AddMSLPort(
        1 + k,
        metal,
        [x * END, y * PITCH / 2 - NARROW / 2, HEIGHT],
        [x * (PLANE - 3), y * PITCH / 2 + NARROW / 2, 0],
        "x",
        "z",
        excite=-1 if k == 0 else 0,
        priority=10,
        FeedShift=END - FED,
        MeasPlaneShift=END - PLANE,
    )
    for k, (x, y) in enumerate([(-1, -1), (1, -1), (1, 1), (-1, 1)])
]
frequencies = np.linspace(5e9, 8e9, 601)
run(solver, ports, frequencies, ref_impedance=50)

# The two mirror planes split S into four reflections, which takes the layers' echoes out.
SIGNS = np.array([[1, 1, 1, 1], [1, -1, -1, 1], [1, 1, -1, -1], [1, -1, 1, -1]])
impedances = (SIGNS @ [port.uf_tot for port in ports]) / (SIGNS @ [port.if_tot for port in ports])
nulls = [dip(frequencies, SIGNS[:, 3] @ ((impedances - z) / (impedances + z))) for z in (51.6, 50)]
finish(nulls, grid, ports[0])

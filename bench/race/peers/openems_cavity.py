"""A quarter of the cavity filter, between ports as in openEMS's tutorial on a rectangular guide.

RESOLUTION is the cells for each wavelength at 11.5 GHz. The tutorial has 30.
"""

import numpy as np

from command import IS_TRIMMED, RESOLUTION
from openems_common import LIGHT, finish, run, start, vertex

GUIDE, IRIS = (19.05 / 2, 9.525 / 2), (9.7 / 2, 3 / 2)  # half widths and half heights
RADIUS, HALF, THICKNESS, FEED = 12, 50, 1, 15
WINDOWS = [(10e9, 10.8e9), (10.9e9, 11.9e9), (12e9, 13e9)]  # each holds one peak

# The peaks' frequencies show long before the filter is as quiet as the default of 1e-5 asks.
walls = ["PMC", "PEC", "PEC", "PEC", "PML_8", "PML_8"]
solver, structure, grid = start(10e9, 13e9, walls, EndCriteria=1e-2 if IS_TRIMMED else 1e-5)
cell = LIGHT / 11.5e9 / RESOLUTION
# The staircase on the cylinder makes most of the error, and finer cells along it do not help.
along = max(cell, LIGHT / 11.5e9 / 30) if IS_TRIMMED else cell
flange = HALF + THICKNESS + FEED
end = flange + 10 * along

# openEMS's magnetic wall lies midway between the first two lines.
grid.AddLine("x", [-cell / 2, cell / 2, IRIS[0], GUIDE[0], RADIUS])
grid.AddLine("y", [0, IRIS[1], GUIDE[1], RADIUS])
in_iris = np.linspace(HALF, HALF + THICKNESS, 1 + int(np.ceil(THICKNESS / cell)))
planes = np.array([*in_iris, flange - 5, flange, end])
grid.AddLine("z", [*planes, *-planes])
for axis, size in zip("xyz", [cell, cell, along]):
    grid.SmoothMeshLines(axis, size, 1.4)

# Metal takes the lines on its surface, so each hollow is a little smaller than it is.
hair = 1e-4
structure.AddMetal("block").AddBox([-RADIUS, 0, -end], [RADIUS, RADIUS, end])
air = structure.AddMaterial("air", epsilon=1)
air.AddCylinder([0, 0, hair - HALF], [0, 0, HALF - hair], RADIUS - hair, priority=5)
for sign in (-1, 1):
    for (x, y), near, far in [(IRIS, HALF - 1, HALF + 2), (GUIDE, HALF + THICKNESS + hair, end)]:
        air.AddBox([-x, -y, sign * near], [x - hair, y - hair, sign * far], priority=5)

shape = f"cos({np.pi / 2 / GUIDE[0]}*x)"
cut_off = np.pi / 2 / GUIDE[0] * 1e3
ports = [
    solver.AddWaveGuidePort(
        number, [-cell / 2, 0, sign * flange], [*GUIDE, sign * (flange - 5)], "z",
        [0, f"-{shape}", 0], [shape, 0, 0], cut_off, excite=drive,
    )
    for number, sign, drive in [(1, -1, 1), (2, 1, 0)]
]

frequencies = np.linspace(10e9, 13e9, 1001)
run(solver, ports, frequencies)
power = abs(ports[1].uf_ref / ports[0].uf_inc) ** 2
tops = [np.argmax(power * (low < frequencies) * (frequencies < high)) for low, high in WINDOWS]
finish([vertex(frequencies, power, k) for k in tops], grid, ports[0])

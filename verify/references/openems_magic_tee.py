"""|S33| and |S44| of cases/magic_tee.jsonc at 10 GHz, from openEMS.

RESOLUTION is the cells across the guide's height. docs/contributing.md has the command. The sum
and the difference arm are isolated by symmetry, so one run drives both.
"""

import numpy as np

from command import RESOLUTION
from openems_common import finish, run, start

A, B, ARM = 22.86, 10.16, 50
LAYER = 8  # cells

solver, structure, grid = start(
    8e9, 12e9, ["PML_8", "PML_8", "PEC", "PML_8", "PEC", "PML_8"], MaxTime=2.5e-9, EndCriteria=1e-9
)
cell = B / RESOLUTION
steps = np.arange(round(ARM / cell) + LAYER) * cell


def between(low, high):
    return np.linspace(low, high, round((high - low) / cell) + 1)


right = [*between(B / 2, A / 2)[:-1], *(A / 2 + steps)]
grid.AddLine("x", [*np.negative(right), *between(-B / 2, B / 2)[1:-1], *right])
grid.AddLine("y", [*between(-A / 2, A / 2)[:-1], *(A / 2 + steps)])
grid.AddLine("z", [*between(0, B)[:-1], *(B + steps)])

metal = structure.AddMetal("walls")
FAR = 200
for side in (-1, 1):
    metal.AddBox([side * A / 2, A / 2, -1], [side * FAR, FAR, FAR])
    metal.AddBox([side * B / 2, -FAR, B], [side * FAR, FAR, FAR])
metal.AddBox([-FAR, A / 2, B], [FAR, FAR, FAR])

# The fields are written out, since Debian 12's AddRectWaveGuidePort mixes up the port's two axes.
fed, read = steps[-LAYER - 2], steps[-LAYER - 6]
across_x, across_y = (f"cos({np.pi / A}*{axis})" for axis in "xy")
arms = [
    ([-A / 2, A / 2 + fed, 0], [A / 2, A / 2 + read, B], "y", [0, 0, across_x], [across_x, 0, 0]),
    ([-B / 2, -A / 2, B + fed], [B / 2, A / 2, B + read], "z", [across_y, 0, 0], [0, across_y, 0]),
]
ports = [solver.AddWaveGuidePort(3 + k, *arm, np.pi / A * 1e3, 1) for k, arm in enumerate(arms)]
run(solver, ports, np.array([10e9]))
finish([abs(port.uf_ref[0] / port.uf_inc[0]) for port in ports], grid, ports[0])

"""The zeros of S21 of cases/low_pass.jsonc, with the same walls, from openEMS.

RESOLUTION is the cells across the board's thickness. docs/contributing.md has the command.
"""

import numpy as np

from command import RESOLUTION
from openems_common import dip, finish, run, smooth, start

HEIGHT, WIDTH, ACROSS, ALONG, MARGIN = 0.794, 2.413, 22.32, 19.472, 6
IN, OUT = 6.65, 13.257  # the left edges of the lines
BAR_X, BAR_Y = (1, 21.32), (8.466, 11.006)
LEFT, RIGHT, TOP = -MARGIN, ACROSS + MARGIN, HEIGHT + MARGIN
WINDOWS = [(6.5e9, 7.6e9), (7.6e9, 8.8e9)]  # each holds one zero

solver, structure, grid = start(
    1e9, 12e9, ["PMC", "PMC", "PMC", "PMC", "PEC", "PMC"], MaxTime=2.5e-9, EndCriteria=1e-9
)
fine = HEIGHT / RESOLUTION
cell = 4 * fine


def wall(at):
    """openEMS's magnetic wall lies midway between the outermost two lines."""
    return [at - fine / 2, at + fine / 2]


grid.AddLine("x", [*wall(LEFT), 0, ACROSS, *wall(RIGHT)])
lefts, rights = [BAR_X[0], IN, OUT], [BAR_X[1], IN + WIDTH, OUT + WIDTH]
smooth(grid, "x", [(x, -1) for x in lefts] + [(x, 1) for x in rights], fine, cell, 1.3)
grid.AddLine("y", [*wall(0), *wall(ALONG)])
smooth(grid, "y", [(BAR_Y[0], -1), (BAR_Y[1], 1)], fine, cell, 1.3)
grid.AddLine("z", [*np.linspace(0, HEIGHT, round(RESOLUTION) + 1), HEIGHT + fine, *wall(TOP)])
grid.SmoothMeshLines("z", cell, 1.3)

structure.AddMaterial("board", epsilon=2.2).AddBox([0, -1, 0], [ACROSS, ALONG + 1, HEIGHT])
metal = structure.AddMetal("strips")
metal.AddBox([IN, fine / 2, HEIGHT], [IN + WIDTH, BAR_Y[1], HEIGHT], priority=10)
metal.AddBox([BAR_X[0], BAR_Y[0], HEIGHT], [BAR_X[1], BAR_Y[1], HEIGHT], priority=10)
metal.AddBox([OUT, BAR_Y[0], HEIGHT], [OUT + WIDTH, ALONG - fine / 2, HEIGHT], priority=10)

# The case's absorbing wall is a sheet of 376.73 Ω on a magnetic wall, which Mur's is not.
sheet = structure.AddMaterial("sheet", kappa=1 / (376.730313668 * fine / 2 * 1e-3))
sheet.AddBox([LEFT - 1, -1, 0], [LEFT + fine / 2, ALONG + 1, TOP + 1])
sheet.AddBox([RIGHT - fine / 2, -1, 0], [RIGHT + 1, ALONG + 1, TOP + 1])
sheet.AddBox([LEFT - 1, -1, TOP - fine / 2], [RIGHT + 1, ALONG + 1, TOP + 1])

ports = [
    solver.AddLumpedPort(
        number, 50, [x + fine / 3, y, 0], [x + WIDTH - fine / 3, y, HEIGHT], "z", drive, priority=5
    )
    for number, x, y, drive in [(1, IN, fine / 2, 1), (2, OUT, ALONG - fine / 2, 0)]
]
frequencies = np.linspace(1e9, 12e9, 2201)
run(solver, ports, frequencies)
s11, s21 = (port.uf_ref / ports[0].uf_inc for port in ports)
inside = [(low < frequencies) & (frequencies < high) for low, high in WINDOWS]
zeros = [dip(frequencies[window], s21[window]) for window in inside]
powers = np.interp([1e9, 3e9, 5e9, 7e9, 10e9], frequencies, abs(s11) ** 2 + abs(s21) ** 2)
finish([*zeros, *powers], grid, ports[0])

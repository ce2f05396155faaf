"""The race's horn without the error of its stairs, from openEMS. SET_UP is "trimmed".

The inner walls run along the diagonals of cells. Half of such a cell is air, so halving its
permeability across the diagonal gives Dey and Mittra's conformal scheme, which is of second order.
RESOLUTION is as in the race's script. After SET_UP may come the gap, the feed and the nanoseconds.
"""

import sys

import numpy as np

from openems_horn import CELL, FLARE, FREQUENCIES, GUIDE, LENGTH, WALL, add_tube, solve


def add_conformal_flare(structure, metal):
    stairs = round(LENGTH / CELL)
    out, z = np.linspace(0, FLARE, stairs + 1), np.linspace(0, LENGTH, stairs + 1)
    x, y = GUIDE[0] + out, GUIDE[1] + out
    side, roof, corner = (structure.AddMaterial(name) for name in ("side", "roof", "corner"))
    for material, permeability in [(side, [1, 0.5, 1]), (roof, [0.5, 1, 1]), (corner, [0.5, 0.5, 1])]:
        material.SetIsotropy(False)
        material.SetMaterialProperty(mue=permeability)
    for k in range(stairs):
        far = [x[k + 1], y[k + 1], z[k + 1]]
        add_tube(metal, np.array(far[:2]), z[k], z[k + 1])
        side.AddBox([x[k], -WALL, z[k]], far, priority=1)
        roof.AddBox([-WALL, y[k], z[k]], far, priority=1)
        corner.AddBox([x[k], y[k], z[k]], far, priority=2)
    return x, y, z


gap, feed, nanoseconds = map(float, sys.argv[4:] or (6, 10, 2))
solve(add_conformal_flare, FREQUENCIES, gap, feed, nanoseconds * 1e-9)

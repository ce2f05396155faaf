"""A quarter of the horn of openEMS's tutorial: its directivity on the axis, as a ratio.

RESOLUTION is the cells along the axis for each wavelength at 20 GHz. The tutorial has 15.
"""

import numpy as np

from command import IS_TRIMMED, RESOLUTION
from openems_common import LIGHT, finish, graded, run, start
from openems_far_field import FarField

GUIDE = np.array([10, 15])  # half the width and half the height, inside
FLARE, LENGTH, WALL = 17.1, 47, 2  # each wall moves out by FLARE
RIM = GUIDE + FLARE + WALL
FREQUENCIES = [14e9, 15e9, 16e9]
CELL = LIGHT / 20e9 / RESOLUTION
# The error in the air falls as the square of the cell, and that of the stairs only as the cell.
COARSE = np.sqrt(CELL) if IS_TRIMMED else CELL
HAIR = 1e-4  # Metal takes the lines on its surface only if rounding cannot put them outside.


def add_tube(metal, inside, bottom, top):
    outside = inside + WALL + HAIR
    metal.AddBox([inside[0] - HAIR, -WALL, bottom - HAIR], [*outside, top + HAIR], priority=3)
    metal.AddBox([-WALL, inside[1] - HAIR, bottom - HAIR], [*outside, top + HAIR], priority=3)


def add_sloping_flare(structure, metal):
    """Metal beyond each inner face, and air again beyond each outer one."""
    air = structure.AddMaterial("air", epsilon=1)
    for axis in (0, 1):
        for material, throat, priority in [(metal, GUIDE[axis], 1), (air, GUIDE[axis] + WALL, 2)]:
            across = [throat, throat + FLARE, RIM[axis] + WALL, RIM[axis] + WALL]
            along = [0, LENGTH, LENGTH, 0]
            points = [across, along] if axis else [along, across]
            material.AddLinPoly(points, 1 - axis, -WALL, RIM[1 - axis] + 2 * WALL, priority=priority)
    even = lambda low, high: np.linspace(low, high, round((high - low) / CELL) + 1)
    return [even(GUIDE[0], 100), even(GUIDE[1], 100), [*even(-50, 0), *even(0, 150)]]


def add_stepped_flare(_, metal):
    """Even stairs that straddle the wall, as small as the cells can make them across the E-plane.

    Those stairs slow the wave as corrugations do, which is most of the error. Along x, E runs with
    the stairs, and larger cells will do.
    """
    stairs, wide_stairs = round(LENGTH / CELL), round(FLARE / COARSE)
    z = np.clip(np.arange(stairs + 2) - 0.5, 0, stairs) * LENGTH / stairs
    for k in range(stairs + 1):
        # The side walls act from near their stairs' tips, so they stand a quarter of a cell back.
        shares = np.array([np.floor(k / stairs * wide_stairs + 0.75) / wide_stairs, k / stairs])
        add_tube(metal, GUIDE + FLARE * shares, z[k], z[k + 1])
    return [*(half + np.linspace(0, FLARE, n + 1) for half, n in zip(GUIDE, [wide_stairs, stairs])), z]


def surround(lines, gap, feed):
    """Adds to the flare's lines those of the rim, the feed, the air and the absorber."""
    layer = COARSE * np.arange(1, 9)
    for axis, inner in enumerate(lines):
        cell = inner[2] - inner[1]
        rim = graded(cell, COARSE, WALL) if axis < 2 else [0]
        air = rim[-1] + graded(cell if axis == 2 else np.diff([0, *rim])[-1], COARSE, gap)
        guide = graded(cell, COARSE, feed)
        behind = -np.array([*guide, *feed + layer]) if axis == 2 else []
        yield [*behind, *inner, *inner[-1] + np.array([*rim, *air, *air[-1] + layer])]


def solve(add_flare, frequencies, gap=3, feed=10, duration=1.1e-9):
    """`add_flare` draws the flare, and returns its lines along each axis.

    Trimmed, the absorber begins `gap` from the rim and `feed` behind the throat.
    """
    # openEMS looks at the energy only every 4 s, so a short run has to be given its end.
    rule = {"MaxTime": duration, "EndCriteria": 1e-9} if IS_TRIMMED else {"EndCriteria": 1e-4}
    solver, structure, grid = start(10e9, 20e9, ["PMC", "PML_8", "PEC", *["PML_8"] * 3], **rule)
    metal = structure.AddMetal("horn")
    lines = add_flare(structure, metal)
    x, y, z = surround(lines, gap, feed) if IS_TRIMMED else lines

    # openEMS's magnetic wall lies midway between the first two lines.
    across = round(GUIDE[0] / COARSE + 0.5)
    mirror = GUIDE[0] / (2 * across - 1)
    x = [*np.linspace(-mirror, GUIDE[0], across + 1), *x]
    y = [*GUIDE[1] - graded(lines[1][1] - lines[1][0], COARSE, GUIDE[1]), *y]
    x, y, z = (np.unique(np.round(along, 6)) for along in (x, y, z))
    for axis, along in zip("xyz", (x, y, z)):
        grid.SetLines(axis, along)
    add_tube(metal, GUIDE, z[0], 0)

    cut_off = np.pi / 2 / GUIDE[0]
    shape = f"cos({cut_off}*x)"
    mode = [0, f"-{shape}", 0], [shape, 0, 0], cut_off * 1e3
    port = solver.AddWaveGuidePort(1, [x[0], 0, z[9]], [*GUIDE, z[11]], "z", *mode, excite=1)
    corners = [x[1], y[1], z[10]], [x[-10], y[-10], z[-10]]
    far_field = FarField(structure, corners, frequencies, is_quarter=True)
    run(solver, [port], np.array(frequencies))
    finish(far_field.directivities(feed=GUIDE + WALL / 2), grid, port)


if __name__ == "__main__":
    solve(add_stepped_flare if IS_TRIMMED else add_sloping_flare, FREQUENCIES)

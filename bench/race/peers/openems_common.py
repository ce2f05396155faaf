"""Starting openEMS, and reading its spectra. Lengths are in mm."""

import os

import numpy as np

# Debian 12's openEMS still uses these names, which NumPy has dropped.
np.float, np.int, np.complex = float, int, complex

from CSXCAD import ContinuousStructure  # noqa: E402
from openEMS import openEMS  # noqa: E402

from command import THREADS, answer  # noqa: E402

LIGHT = 299792458e3  # mm/s
FOLDER = os.getcwd()


def start(lowest, highest, walls, **stopping_rule):
    """A solver with a pulse over a band, its empty structure, and that structure's grid."""
    solver = openEMS(**stopping_rule)
    solver.SetGaussExcite((lowest + highest) / 2, (highest - lowest) / 2)
    solver.SetBoundaryCond(walls)
    structure = ContinuousStructure()
    solver.SetCSX(structure)
    grid = structure.GetGrid()
    grid.SetDeltaUnit(1e-3)
    return solver, structure, grid


def smooth(grid, axis, edges, fine, cell, ratio=1.5):
    """Grades the lines, with the rule of thirds at each of the metal's (position, outward sign).

    That rule puts a cell of the size `fine` across the edge, with a third of it on the metal.
    Smoothing may split that cell, which gives the metal teeth and moves the notch by 6 %.
    """
    across = [sorted([at - out * fine / 3, at + out * 2 * fine / 3]) for at, out in edges]
    grid.AddLine(axis, np.ravel(across))
    grid.SmoothMeshLines(axis, cell, ratio)
    splits = lambda line: any(low + fine / 100 < line < high - fine / 100 for low, high in across)
    grid.SetLines(axis, [line for line in grid.GetLines(axis) if not splits(line)])


def graded(first, largest, distance, ratio=1.4):
    """How far each line lies from a cell of the size `first`, as cells grow to fill a distance."""
    sizes = [min(first * ratio, largest)]
    while sum(sizes) < distance - sizes[-1] / 2:
        sizes.append(min(sizes[-1] * ratio, largest))
    return np.cumsum(sizes) * distance / sum(sizes)


def run(solver, ports, frequencies, **port_settings):
    solver.Run(FOLDER, numThreads=THREADS)
    for port in ports:
        port.CalcPort(FOLDER, frequencies, **port_settings)


def vertex(frequencies, values, k):
    """Where the parabola through sample k and its neighbours has its extremum."""
    before, at, after = values[k - 1 : k + 2]
    shift = (before - after) / (2 * (before - 2 * at + after))
    return frequencies[k] + shift * (frequencies[1] - frequencies[0])


def dip(frequencies, s):
    power = abs(s) ** 2
    return vertex(frequencies, power, 1 + np.argmin(power[1:-1]))


def finish(values, grid, port):
    """The steps are the port's record over the step, which is that of the pulse's record."""
    cells = np.prod([grid.GetQtyLines(axis) for axis in "xyz"])
    pulse_times = np.loadtxt("et", max_rows=2)[:, 0]
    answer(values, cells, port.u_data.ui_time[0][-1] / np.diff(pulse_times)[0])

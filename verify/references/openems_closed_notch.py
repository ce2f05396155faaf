"""The zero of S21 of cases/closed_notch.jsonc, in the same metal box, from openEMS.

RESOLUTION is a whole number that divides every cell alike; the time grows as its fourth power, and
3 takes about a minute. docs/contributing.md has the command.

There are two answers, whose errors of first order differ and whose limits must agree: with lines
on the metal's edges, and with those lines a third of a cell inside the metal.
"""

import numpy as np

from command import RESOLUTION, answer
from openems_common import dip, run, start

HEIGHT, SIDE, TIP, EPSILON = 0.254, 0.3, 12.3, 3.66  # SIDE is half of a strip's width.
LINE_END, REACH, MARGIN, CEILING = 2, 4, 2, 2.5
END, FADE = 2e-9, 0.5e-9  # of the run, and the time over which its record fades out
EDGE_CELL = 0.064  # at RESOLUTION 1


def graded(edge, end, cells):
    """Lines from an edge, on an exponential curve that is the same at every resolution."""
    along = np.linspace(0, 1, cells * round(RESOLUTION) + 1)
    stretch, rate = abs(end - edge) / (cells * EDGE_CELL), 1
    for _ in range(200):
        rate = np.log1p(stretch * rate)
    return edge + (end - edge) * np.expm1(rate * along) / np.expm1(rate)


def solve(inset):
    solver, structure, grid = start(0, 12e9, ["PEC"] * 6, MaxTime=END, EndCriteria=1e-30)
    side, tip = SIDE - inset, TIP - inset
    beyond = np.linspace(LINE_END, REACH, 2 * round(RESOLUTION) + 1)
    right = np.r_[graded(side, 0, 3), graded(side, LINE_END, 6), beyond]
    lines = {
        "x": [right, -right],
        "y": [
            *(graded(-side, end, cells) for end, cells in [(-SIDE - MARGIN, 6), (0, 3)]),
            *(graded(side, end, cells) for end, cells in [(0, 3), (TIP / 2, 12)]),
            *(graded(tip, end, cells) for end, cells in [(TIP / 2, 12), (TIP + MARGIN, 6)]),
        ],
        "z": [graded(HEIGHT, 0, 3), graded(HEIGHT, CEILING, 6)],
    }
    # Rounding joins the lines that two pieces share, and puts the metal's edges exactly on theirs.
    for axis, pieces in lines.items():
        grid.SetLines(axis, np.unique(np.concatenate(pieces).round(9)))
    side, tip = np.round([side, tip], 9)

    board = structure.AddMaterial("board", epsilon=EPSILON)
    board.AddBox([-REACH, -SIDE - MARGIN, 0], [REACH, TIP + MARGIN, HEIGHT])
    metal = structure.AddMetal("strips")
    metal.AddBox([-side, 0, HEIGHT], [side, tip, HEIGHT], priority=10)
    metal.AddBox([-LINE_END, -side, HEIGHT], [LINE_END, side, HEIGHT], priority=10)
    ports = [
        solver.AddLumpedPort(number, 50, [x, -side, 0], [x, side, HEIGHT], "z", drive)
        for number, x, drive in [(1, -LINE_END, 1), (2, LINE_END, 0)]
    ]
    cells = np.prod([grid.GetQtyLines(axis) for axis in "xyz"])
    frequencies = np.linspace(3.5e9, 3.9e9, 801)
    run(solver, ports, frequencies)

    # S21 is zero where the far port's voltage is. A record that is cut off would move that zero.
    times, volts = ports[1].u_data.ui_time[0], ports[1].u_data.ui_val[0]
    fading = np.sin(np.pi / 2 * np.clip((END - times) / FADE, 0, 1)) ** 2
    spectrum = np.exp(-2j * np.pi * np.outer(frequencies, times)) @ (fading * volts)
    step = np.diff(np.loadtxt("et", max_rows=2)[:, 0])[0]
    return dip(frequencies, spectrum), cells, END / step


on_edges, *_ = solve(0)
by_thirds, cells, steps = solve(EDGE_CELL / RESOLUTION / 3)
answer([on_edges, by_thirds], cells, steps)

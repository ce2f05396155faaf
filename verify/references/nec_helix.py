"""The helix of the race, from nec2c: its directivity on the axis, as a ratio.

`nec_helix.py RINGS SIDES GHZ...` runs in an empty folder. The ground is a polar grid with RINGS
rings inside the feed, and each turn of the helix has SIDES segments. Lengths are in mm.
"""

import subprocess
import sys

import numpy as np

RADIUS, PITCH, TURNS, WIRE, FEED, GROUND = 20, 30, 9, 0.5, 3, 62.5
RINGS, SIDES = map(int, sys.argv[1:3])
THETAS, PHIS = 37, 18


def helix():
    """Each wire is its two ends and its radius. The first is the feed."""
    turns = np.arange(TURNS * SIDES + 1) / SIDES
    points = [(*on_ring(RADIUS, turn)[:2], FEED + PITCH * turn) for turn in turns]
    yield (RADIUS, 0, 0), points[0], WIRE
    yield from ((a, b, WIRE) for a, b in zip(points, points[1:]))


def on_ring(radius, turn):
    return radius * np.cos(2 * np.pi * turn), radius * np.sin(2 * np.pi * turn), 0


def ground():
    """A wire's girth is its distance from its neighbours, so that the grid acts as a sheet."""
    outer = np.linspace(RADIUS, GROUND, 2 * RINGS + 1)
    radii = [*np.linspace(0, RADIUS, RINGS + 1)[:-1], *outer]
    spokes = 4
    for inner, radius in zip(radii, radii[1:]):
        step = radius - inner
        middle = (inner + radius) / 2
        splits = radius < GROUND and 2 * np.pi * (radius + step / 2) / spokes > 1.5 * step
        after = 2 * spokes if splits else spokes
        for turn in np.arange(spokes) / spokes:
            yield on_ring(inner, turn), on_ring(radius, turn), middle / spokes
        for turn in np.arange(after) / after:
            yield on_ring(radius, turn), on_ring(radius, turn + 1 / after), step / (2 * np.pi)
        spokes = after


def solve(gigahertz):
    wires = [*helix(), *ground()]
    cards = ["CE"]
    for tag, (a, b, radius) in enumerate(wires, 1):
        cards.append(f"GW {tag} 1 " + " ".join(f"{v:.5f}" for v in (*a, *b, radius)))
    cards += ["GS 0 0 0.001", "GE 0", f"FR 0 1 0 0 {gigahertz * 1e3} 0", "EX 0 1 1 0 1 0"]
    cards += [f"RP 0 {THETAS} {PHIS} 1000 0 0 {180 / (THETAS - 1)} {360 / PHIS}", "EN"]
    with open("helix.nec", "w") as file:
        file.write("\n".join(cards) + "\n")
    subprocess.run(["nec2c", "-ihelix.nec", "-ohelix.out"], check=True)
    with open("helix.out") as file:
        text = file.read()
    rows = text.split("RADIATION PATTERNS")[1].splitlines()[5:]
    pattern = [row.split() for row in rows[: THETAS * PHIS]]
    squares = [float(row[-4]) ** 2 + float(row[-2]) ** 2 for row in pattern]
    squares = np.reshape(squares, (PHIS, THETAS)).mean(0)
    # The power is the pattern's, since the source's suffers from the join to thicker wires.
    cosines = np.cos(np.linspace(0, np.pi, THETAS))
    mean = np.polynomial.legendre.legfit(cosines, squares, THETAS - 1)[0]
    return len(wires), squares[0] / mean


for frequency in map(float, sys.argv[3:]):
    print("{} GHz: {} segments, directivity {:.4f}".format(frequency, *solve(frequency)))

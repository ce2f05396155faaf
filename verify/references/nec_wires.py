"""The antennas of cases/wire_*.jsonc, and a loop, in nec2c: each one's resonance, and its resistance there.

    python3 nec_wires.py [NAME ...]

The gap keeps its length while the segments are refined. It has a uniform applied field, and the
impedance is the voltage over the mean current in it. The kernel is the extended one. Lengths are in m.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

# Segments for each length of the gap.
REFINEMENTS = [1, 3, 5, 7]


def dipole(radius):
    z = [-0.2375, -0.02, 0.02, 0.2375]
    ends = [(0, 0, one) for one in z]
    return dict(radius=radius, gap=ends[1:3], paths=[ends[:2], ends[2:]], band=(280, 315))


def monopole():
    """It leans, and has a bend."""
    ends = [(0, 0, 0), (0, 0, 0.03), (0.03, 0.02, 0.13), (0.13, 0.06, 0.16)]
    return dict(radius=1e-3, gap=ends[:2], paths=[ends[1:]], band=(280, 340), ground=True)


def loop():
    x, z = 0.16, 0.11
    path = [(0.02, 0, -z), (x, 0, -z), (x, 0, z), (-x, 0, z), (-x, 0, -z), (-0.02, 0, -z)]
    return dict(radius=1e-3, gap=[path[-1], path[0]], paths=[path], band=(285, 325))


def yagi():
    driven = dipole(1e-3)
    others = [[(x, 0, -half), (x, 0, half)] for x, half in [(-0.2, 0.25), (0.15, 0.22)]]
    return {**driven, "paths": driven["paths"] + others, "band": (280, 305)}


ANTENNAS = {
    "thin": dipole(1e-4),
    "medium": dipole(1e-3),
    "thick": dipole(5e-3),
    "monopole": monopole(),
    "loop": loop(),
    "yagi": yagi(),
}


def deck(antenna, refinement, frequencies):
    gap = np.linalg.norm(np.subtract(*antenna["gap"]))
    lines = [antenna["gap"]] + [pair for path in antenna["paths"] for pair in zip(path, path[1:])]
    cards = ["CE"]
    for tag, (start, end) in enumerate(lines, 1):
        count = round(refinement * np.linalg.norm(np.subtract(start, end)) / gap)
        cards.append(" ".join(map(str, ["GW", tag, count, *start, *end, antenna["radius"]])))
    cards += ["GE 1", "GN 1"] if antenna.get("ground") else ["GE 0"]
    cards += ["EK"] + [f"EX 0 1 {k + 1} 0 {1 / refinement} 0" for k in range(refinement)]
    step = (frequencies[-1] - frequencies[0]) / max(1, len(frequencies) - 1)
    return "\n".join(cards + [f"FR 0 {len(frequencies)} 0 0 {frequencies[0]} {step}", "XQ", "EN\n"])


def output(cards):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_text(cards)
        subprocess.run(["nec2c", "-iin", "-oout"], cwd=folder, check=True)
        return Path(folder, "out").read_text()


def impedances(antenna, refinement, frequencies):
    tables = output(deck(antenna, refinement, frequencies)).split("ANTENNA INPUT PARAMETERS")[1:]
    rows = [[row.split() for row in table.split("\n")[3 : 3 + refinement]] for table in tables]
    currents = [[complex(float(row[4]), float(row[5])) for row in table] for table in rows]
    return 1 / np.mean(currents, axis=1)


def resonance(antenna, refinement):
    frequencies = np.linspace(*antenna["band"], 7)
    z = impedances(antenna, refinement, frequencies)
    real, imag = (np.polynomial.Polynomial.fit(frequencies, part, 5) for part in (z.real, z.imag))
    root = min(imag.roots(), key=lambda one: abs(one - frequencies.mean())).real
    return f"{root:.2f} MHz {real(root):6.2f} Ω"


def directivity(antenna, frequency):
    """In dBi, along x."""
    cards = deck(antenna, REFINEMENTS[-1], [frequency]).replace("XQ", "RP 0 1 1 1000 90 0 0 0")
    return float(output(cards).split("RADIATION PATTERNS")[1].split("\n")[5].split()[4])


if __name__ == "__main__":
    for name in sys.argv[1:] or ANTENNAS:
        print(f"{name:9}", " | ".join(resonance(ANTENNAS[name], one) for one in REFINEMENTS))
    print(f"The Yagi has {directivity(yagi(), 300)} dBi at 300 MHz.")

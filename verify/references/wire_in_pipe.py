"""Two answers for testing/wire_line.ts. The admittance at a short gap is a series of cosines."""

import numpy as np
from scipy.special import i0e, iv, k0e

LENGTH, RADIUS, GAP, FREQUENCY = 3, 0.002, 0.05, 0.08

odd = np.pi * np.arange(1, 2000, 2)
modes = odd[:, None] ** 2 + odd**2
static = np.log(1.0787 / (2 * RADIUS)) / (2 * np.pi)


def inductance(square):
    """Of a unit length, for a field that decays across the pipe at the rate √square."""
    if square < 15**2:
        return static + 4 * (1 / (modes + square) - 1 / modes).sum()
    return i0e(np.sqrt(square) * RADIUS) * k0e(np.sqrt(square) * RADIUS) / (2 * np.pi)


k = 2 * np.pi * FREQUENCY
total = 0
for n in range(20000):
    square = (n * np.pi / LENGTH) ** 2 - k**2
    total += min(n + 1, 2) / LENGTH * np.sinc(n * GAP / LENGTH) ** 2 * k / (square * inductance(square))
print(f"The susceptance is {total:.4f}, of which the line has {-1 / (static * np.tan(k * LENGTH)):.4f}.")


def loaded_line(cells=1200):
    """The first column of S at f = 0.02, from a ladder. Ports and load are spread along their pieces."""
    radius, x, omega, resistances = 0.004, 0.1, 2 * np.pi * 0.02, np.array([0.5, 0.8])
    far = np.cosh(np.pi * np.arange(1, 9))
    images = (-1) ** np.arange(1, 9) @ np.log((far + np.cos(2 * np.pi * x)) / (far - 1))
    own = (np.log(2 * np.cos(np.pi * x) / (np.pi * radius)) + images) / (2 * np.pi)
    z = np.sqrt(3e6j * omega) * radius
    metal = z * iv(0, z) / (iv(1, z) * 2 * np.pi * radius**2 * 3e6)
    step = LENGTH / cells
    at = (np.arange(cells) + 0.5) * step
    gaps = np.array([at < 0.25, at > LENGTH - 0.25]) * [[4], [-4]]
    series = np.where(abs(at - 1.45) < 0.25, (0.2 + 0.5j * omega) / 0.5, metal * ~gaps.any(0))
    slopes = np.diff(np.eye(cells), axis=0) / step
    matrix = np.diag(1j * omega * own + series + resistances @ abs(gaps))
    currents = gaps @ np.linalg.solve(matrix + slopes.T @ slopes * own / (1j * omega), gaps[0]) * step
    return [1, 0] - 2 * np.sqrt(resistances[0] * resistances) * currents


print("With a load, S11 and S21 are", *np.round(loaded_line(), 4))

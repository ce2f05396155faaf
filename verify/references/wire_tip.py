"""The energy that lib/physics/wires misses at the tip of a wire, for `tipRelief`.

A rod of radius 1 with flat ends is at one potential. Its true energy comes from rings of charge on its
surface. The model has a charge on the axis that is linear along each piece, and takes the energy
outside a rod with round ends. For each length of a piece, this prints the model's excess of twice the
energy at one tip, times 2π over the square of the density there.
"""

import numpy as np
from scipy.integrate import quad
from scipy.special import ellipkm1


def gauss(count):
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def true_capacitance(length):
    """Of half of the rod, which lies between z = 0 and z = length."""
    rim = [(r, 0) for r in np.sin(np.linspace(0, np.pi / 2, 21))[:-1]]
    outline = np.array(rim + [(1, z) for z in np.r_[0, np.geomspace(0.003, length / 2, 130)]])
    starts, ends = outline[:-1], outline[1:]
    # The points crowd to the middle of each strip, where its own kernel is singular.
    t, w = gauss(12)
    shares, weights = np.r_[1 - t**3, 1 + t**3] / 2, np.r_[w * t**2, w * t**2] * 3 / 2
    r, z = ((starts + ends) / 2).T[:, :, None, None]
    rings, heights = (starts[:, None] + shares[:, None] * (ends - starts)[:, None]).transpose(2, 0, 1)

    def potentials(heights):
        far = (r + rings) ** 2 + (z - heights) ** 2
        near = (r - rings) ** 2 + (z - heights) ** 2
        return ellipkm1(near / far) / (2 * np.pi**2 * np.sqrt(far)) @ weights

    return np.linalg.solve(potentials(heights) + potentials(length - heights), np.ones(len(starts))).sum()


def of_hats(nodes, r, z):
    """The potential of each hat of charge on the axis."""
    reach = np.hypot(r, z - nodes)
    whole = np.diff(np.arcsinh((nodes - z) / r))
    of_end = ((z - nodes[:-1]) * whole + np.diff(reach)) / np.diff(nodes)
    return (np.r_[whole - of_end, 0] + np.r_[0, of_end]) / (4 * np.pi)


def excess(piece, pieces):
    length = piece * pieces
    nodes = np.linspace(0, length, pieces + 1)
    t, w = gauss(4)
    points = (nodes[:-1, None] + piece * t).ravel()
    tests = np.maximum(0, 1 - abs(points - nodes[:, None]) / piece) * np.tile(piece * w, pieces)
    matrix = tests @ np.array([of_hats(nodes, 1, z) for z in points])
    densities = np.linalg.solve((matrix + matrix.T) / 2, tests.sum(1))

    def flux(point, normal):
        inner, outer = (of_hats(nodes, *(point + s * normal)) @ densities for s in (-1e-3, 1e-3))
        return 2 * np.pi * point[0] * (inner + outer) / 2 * (inner - outer) / 2e-3

    def on_cap(angle):
        normal = np.array([np.sin(angle), -np.cos(angle)])
        return flux(normal, normal)

    breaks = [1, *nodes[1 : pieces // 2]]
    side = quad(lambda z: flux(np.array([1, z]), np.array([1, 0])), 0, length / 2, points=breaks, limit=200)
    charge = tests.sum(1) @ densities / 2
    true = charge**2 / true_capacitance(length)
    return 2 * np.pi * (side[0] + quad(on_cap, 0, np.pi / 2)[0] - true) / densities[0] ** 2


if __name__ == "__main__":
    for piece in [2, 3, 4, 6, 10, 20, 50, 100, 300]:
        print(piece, *(f"{excess(piece, pieces):8.3f}" for pieces in (8, 16)))

"""The resonances of a coil between the floor and the lid of a metal box, by a method of moments.

`coil_in_box.py RADIUS MHZ...` finds the one near each frequency, for a wire of that radius. The coil
has three turns of 18 chords, and a lead at each end. Lengths are in mm. The box's Green's function is
split as Ewald's is, into the nearest images and a sum over modes.
"""

import itertools
import sys

import numpy as np
from scipy.optimize import brentq
from scipy.special import erfc

BOX = np.array([72, 72, 102.0])
RADIUS = float(sys.argv[1])
# The rule resolves a kernel of this radius. What a thinner wire adds to it is local.
KERNEL = max(RADIUS, 0.25)
GAUSS, SPLIT = 12, 16.0

steps = np.arange(55)
turns = np.c_[20 * np.cos(steps * np.pi / 9), 20 * np.sin(steps * np.pi / 9), 6 + 30 * steps / 18]
corners = np.vstack([[20, 0, 0], turns, [20, 0, BOX[2]]]) + [36, 36, 0]
nodes = np.insert(corners, range(1, len(corners)), (corners[1:] + corners[:-1]) / 2, axis=0)
ways = np.diff(nodes, axis=0)
lengths = np.linalg.norm(ways, axis=1)
shares, weights = np.polynomial.legendre.leggauss(GAUSS)
shares, weights = (shares + 1) / 2, weights / 2
points = (nodes[:-1, None] + ways[:, None] * shares[:, None]).reshape(-1, 3)

# [nodes × points] Each node's hat of current and its slope, times the points' weights.
starts, ends = np.eye(len(nodes))[:, :-1], np.eye(len(nodes))[:, 1:]
hats = np.kron(starts, (1 - shares) * weights) + np.kron(ends, shares * weights)
currents = [hats * np.repeat(ways[:, axis], GAUSS) for axis in range(3)]
charges = np.kron(ends - starts, weights)

# The terms in 1 and k² of the near part.
inductances, potentials = np.zeros((2, 2, len(nodes), len(nodes)))
for wall, at in [(None, 0), *((axis, at) for axis in range(3) for at in (0, BOX[axis]))]:
    images, sign = points.copy(), 1
    if wall is not None:
        images[:, wall], sign = 2 * at - points[:, wall], -1
    r = np.sqrt(((points[:, None] - images) ** 2).sum(2) + KERNEL**2)
    u = r / (2 * np.sqrt(SPLIT))
    kernels = erfc(u) / r, np.sqrt(SPLIT / np.pi) * np.exp(-u * u) - r * erfc(u) / 2
    for order, kernel in enumerate(kernels):
        kernel = sign * kernel / (4 * np.pi)
        potentials[order] += charges @ kernel @ charges.T
        for axis, current in enumerate(currents):
            inductances[order] += (-1 if axis == wall else 1) * current @ kernel @ current.T
local = np.log(KERNEL / RADIUS) / (2 * np.pi) / np.kron(lengths, weights)
inductances[0] += sum((current * local) @ current.T for current in currents)
potentials[0] += (charges * local) @ charges.T

waves = np.array(list(itertools.product(range(30), repeat=3))) * np.pi / BOX
waves = waves[((waves**2).sum(1) * SPLIT < 12) & ((waves > 0).sum(1) > 1)]
squares = (waves**2).sum(1)


def modes(cosine=None):
    """[points × modes] They are sines along each axis but that one."""
    product = 1
    for axis, k in enumerate(waves.T):
        shape = np.cos if axis == cosine else np.sin
        product = product * shape(points[:, axis, None] * k) * np.sqrt((2 - (k == 0)) / BOX[axis])
    return product


of_currents = [current @ modes(axis) for axis, current in enumerate(currents)]
of_charges = charges @ modes()


def reactances(megahertz):
    k2 = (2 * np.pi * megahertz / 299792.458) ** 2
    far = np.exp((k2 - squares) * SPLIT) / (squares - k2)
    inductance = inductances[0] + k2 * inductances[1] + sum((m * far) @ m.T for m in of_currents)
    potential = potentials[0] + k2 * potentials[1] + (of_charges * far) @ of_charges.T
    return np.linalg.eigvalsh(k2 * inductance - potential)


for near in map(float, sys.argv[2:]):
    low, high = 0.98 * near, 1.02 * near
    rising = (reactances(low) < 0).sum() - 1
    print(f"{brentq(lambda f: reactances(f)[rising], low, high, xtol=0.01):.1f} MHz")

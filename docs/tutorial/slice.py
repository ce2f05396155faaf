"""Draws E_z on a plane z = const of a VTU file: slice.py FIELD.vtu Z PICTURE.png"""
import struct
import sys
import zlib

import meshio
import numpy as np

PIXELS = 420
EDGES = [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)]
BLUE, WHITE, RED = (33, 102, 172), (247, 247, 247), (178, 24, 43)


def interpolate(values, weights):
    """A linear or quadratic tetrahedron's values, at barycentric coordinates."""
    if len(values) == 4:
        return values @ weights
    middles = [4 * weights[a] * weights[b] for a, b in EDGES]
    return values @ np.vstack([weights * (2 * weights - 1), middles])


def sample(mesh, z):
    """E_z and the material at each pixel; the material is -1 outside the mesh."""
    low, high = mesh.points.min(axis=0), mesh.points.max(axis=0)
    pitch = max(high[:2] - low[:2]) / PIXELS
    x, y = np.meshgrid(np.arange(low[0], high[0], pitch), np.arange(high[1], low[1], -pitch))
    field, material = np.zeros(x.shape), np.full(x.shape, -1)
    for nodes, number in zip(mesh.cells[0].data, mesh.cell_data["material"][0]):
        corners = mesh.points[nodes[:4]]
        (x0, y0, z0), (x1, y1, z1) = corners.min(axis=0), corners.max(axis=0)
        if not z0 <= z <= z1:
            continue
        i, j = np.nonzero((x0 <= x) & (x <= x1) & (y0 <= y) & (y <= y1))
        targets = np.array([x[i, j], y[i, j], np.full(len(i), z), np.ones(len(i))])
        weights = np.linalg.solve(np.vstack([corners.T, np.ones(4)]), targets)
        inside = weights.min(axis=0) > -1e-9
        field[i[inside], j[inside]] = interpolate(mesh.point_data["E"][nodes, 2], weights[:, inside])
        material[i[inside], j[inside]] = number
    return field, material


def paint(field, material):
    share = field / (abs(field).max() or 1)
    colours = np.dstack([np.interp(share, [-1, 0, 1], stops) for stops in zip(BLUE, WHITE, RED)])
    colours[material < 0] = 255
    padded = np.pad(material, ((1, 0), (1, 0)), constant_values=-1)
    colours[(material != padded[1:, :-1]) | (material != padded[:-1, 1:])] = 90
    return colours.astype(np.uint8)


def png(pixels):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = struct.pack(">IIBBBBB", pixels.shape[1], pixels.shape[0], 8, 2, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels), 9)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")


if len(sys.argv) != 4:
    sys.exit(__doc__)
field, material = sample(meshio.read(sys.argv[1]), float(sys.argv[2]))
with open(sys.argv[3], "wb") as picture:
    picture.write(png(paint(field, material)))
print(f"E_z from {field.min():.3g} to {field.max():.3g}")

"""The directivity along +z, from the phasors that openEMS records on a closed box.

openEMS's own transform cannot leave out a feed's cross-section. This one can, and takes no time.
"""

import h5py
import numpy as np

from openems_common import LIGHT

IMPEDANCE = 376.730313668


class FarField:
    """A box between the lines nearest to two corners.

    A quarter has a magnetic wall at x = 0 and an electric one at y = 0, and no faces there.
    """

    def __init__(self, structure, corners, frequencies, is_quarter=False):
        self.frequencies, self.is_quarter = frequencies, is_quarter
        sides = [(axis, side) for axis in range(3) for side in (0, 1)]
        self.faces = [(axis, side) for axis, side in sides if side or axis == 2 or not is_quarter]
        for axis, side in self.faces:
            face = np.array(corners, float)
            face[:, axis] = corners[side][axis]
            for field, kind in [("E", 10), ("H", 11)]:
                name = f"{field}{axis}{side}"
                dump = structure.AddDump(name, dump_type=kind, dump_mode=1, file_type=1)
                dump.SetFrequency(frequencies)
                dump.AddBox(*face)

    def directivities(self, feed=(0, 0)):
        """`feed` is the half width and half height of a guide that enters through the floor."""
        wavenumbers = 2 * np.pi * np.array(self.frequencies) / LIGHT
        power, field = 0, 0
        for axis, side in self.faces:
            (e, lines), (h, _) = (self._read(f"{name}{axis}{side}.h5") for name in "EH")
            x, y, z = np.meshgrid(*lines, indexing="ij")
            areas = np.einsum("i,j,k", *(self._widths(lines[k], k) for k in range(3)))
            if (axis, side) == (2, 0):
                areas[(abs(x) < feed[0]) & (abs(y) < feed[1])] = 0
            normal = np.eye(3)[axis] * (2 * side - 1)
            power += np.einsum("fijk,ijk->f", np.cross(e, h.conj()).real @ normal, areas)
            sources = IMPEDANCE * np.cross(normal, h) + np.cross([0, 0, 1], np.cross(normal, e))
            delays = np.exp(1j * np.multiply.outer(wavenumbers, z))
            field += np.einsum("fijkc,fijk,ijk->fc", sources, delays, areas)
        # The four quarters' fields add along y and cancel along x.
        squares = 4 * abs(field[:, 1]) ** 2 if self.is_quarter else (abs(field[:, :2]) ** 2).sum(1)
        return wavenumbers**2 * squares / (4 * np.pi * IMPEDANCE * power)

    def _widths(self, lines, axis):
        """openEMS records no H on a wall, so the first line's share reaches to the mirror."""
        if len(lines) == 1:
            return np.ones(1)
        first = 0 if self.is_quarter and axis < 2 else lines[0]
        return np.diff([first, *(lines[1:] + lines[:-1]) / 2, lines[-1]])

    def _read(self, name):
        """The phasors by frequency, x, y, z and component, and the lines in mm."""
        with h5py.File(name) as file:
            part = lambda k, which: file[f"FieldData/FD/f{k}_{which}"][:].T.astype(float)
            phasors = [part(k, "real") + 1j * part(k, "imag") for k in range(len(self.frequencies))]
            return np.array(phasors), [1e3 * file[f"Mesh/{axis}"][:].astype(float) for axis in "xyz"]

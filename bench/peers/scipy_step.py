"""tetwave's scheme on assembled CSR matrices, as fast as SciPy can step it."""

from time import perf_counter

import numpy as np
import scipy
from scipy.linalg.blas import daxpy
from scipy.sparse import csr_matrix

# What `matrix @ x` calls. It adds to a vector that exists, so a step allocates nothing.
from scipy.sparse._sparsetools import csr_matvec

from channel import reply, requests


def matrix_in(request, name):
    matrix = csr_matrix(tuple(request[name + part] for part in ("Values", "Columns", "Starts")))
    assert matrix.indices.dtype == np.int32
    return matrix


def add_product(matrix, x, out):
    csr_matvec(*matrix.shape, matrix.indptr, matrix.indices, matrix.data, x, out)


def main():
    incoming = requests()
    problem = next(incoming)
    stiffness, update = matrix_in(problem, "stiffness"), matrix_in(problem, "update")
    start, step = problem["start"], problem["step"]
    u, v, force = start.copy(), np.zeros_like(start), np.zeros_like(start)
    reply({"version": scipy.__version__})

    for request in incoming:
        stepping = request["task"] == "step"
        if request["fetch"]:
            u[:], v[:] = start, 0
        begun = perf_counter()
        for _ in range(request["repeats"]):
            force.fill(0)
            add_product(stiffness, u, force)
            if stepping:
                add_product(update, force, v)
                daxpy(v, u, a=step)
        seconds = perf_counter() - begun
        result = u if stepping else force
        reply({"seconds": seconds}, result if request["fetch"] else result[:0])


if __name__ == "__main__":
    main()

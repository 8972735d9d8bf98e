"""Symmetric positive definite systems, assembled straight into LAPACK's band storage."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from kasen_geo.arrays import Bools, Floats, Ints, summed

Solver = Callable[[Floats], Floats]


class NoEquilibrium(ArithmeticError):
    """The structure is a mechanism, or the iterations did not converge."""


class Band:
    """The pattern of a stiffness matrix. `dofs` has a row for each element; its numbering decides the bandwidth."""

    def __init__(self, dofs: Ints, fixed: Bools) -> None:
        self.free = np.flatnonzero(~fixed)
        equation = np.where(fixed, -1, np.cumsum(~fixed) - 1)[dofs]
        row, column = (a.ravel() for a in np.broadcast_arrays(equation[:, :, None], equation[:, None, :]))
        self._kept = np.flatnonzero((row >= column) & (column >= 0))
        row, column = row[self._kept], column[self._kept]
        self._width = int((row - column).max()) + 1
        self._slots = column * self._width + row - column

    def factorise(self, matrices: Floats, springs: Floats) -> Solver:
        """From the matrix of each element, and the spring to the ground at each degree of freedom."""
        band = summed(self._slots, matrices.ravel().take(self._kept), self.free.size * self._width)
        band[:: self._width] += springs[self.free]
        factor, failed = dpbtrf(band.reshape(-1, self._width).T, lower=True, overwrite_ab=True)
        if failed:
            raise NoEquilibrium("the stiffness is not positive definite")

        def solve(loads: Floats) -> Floats:
            displacements = np.zeros_like(loads)
            displacements[self.free] = dpbtrs(factor, loads[self.free], lower=True)[0]
            return displacements

        return solve

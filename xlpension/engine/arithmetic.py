"""Division that may have nothing to divide by, and differences that should come to 0."""

import numpy as np

from xlpension.cells import Floats


def ratio(top: Floats | float, bottom: Floats | float) -> Floats:
    """0 where there is nothing to divide by."""
    return np.where(bottom == 0, 0.0, top / np.where(bottom == 0, 1.0, bottom))


def without_noise(difference: Floats | float, size: Floats | float) -> Floats:
    """A difference between amounts of this size, or 0 if it is under 1e-13 of the size: a cent in 100 billion.

    That much is left by floating point alone. It varies with the processor, and prints as (0).
    """
    return np.where(np.abs(difference) < 1e-13 * np.abs(size), 0.0, difference)

"""Division where a cost or a chance may have nothing to be spread over."""

import numpy as np

from xlpension.cells import Floats


def ratio(top: Floats | float, bottom: Floats | float) -> Floats:
    """0 where there is nothing to divide by."""
    return np.where(bottom == 0, 0.0, top / np.where(bottom == 0, 1.0, bottom))

"""The kinds of array that kernels take, beside `Ints`."""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Singles = NDArray[np.float32]

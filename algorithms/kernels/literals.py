"""numba compiles a kernel again for each constant that it is called with. `variable(0)` hides the constant."""

from collections.abc import Callable
from typing import cast

import numpy as np

variable = cast(Callable[[int], int], np.int64)

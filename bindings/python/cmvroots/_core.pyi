from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from ._input import Member
from ._solve import Settings

__version__: str

def solve(
    coeffs: Member,
    outputs: tuple[NDArray[np.complex128], NDArray[np.float64] | None, NDArray[np.int8]],
    guessed: bool,
    settings: Settings,
    progress: Callable[[int, int], object] | None,
) -> tuple[int, int, int, int, int]: ...
def order_by_modulus(roots: NDArray[np.complex128], degree: int, real: bool) -> None: ...
def quick(input: object, descending: bool, chebyshev: bool) -> NDArray[Any] | None: ...

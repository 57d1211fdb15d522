from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input import Text
from ._progress import Report
from ._run import Settings
from ._series import Form

__version__: str

def run(
    members: tuple[NDArray[Any], list[Text], NDArray[np.int8]],
    task: tuple[Any, ...],
    form: Form,
    settings: Settings,
    progress: Report | None,
) -> tuple[int, int, int, int, int]: ...
def order_by_modulus(roots: NDArray[np.complex128], degree: int, real: bool) -> None: ...
def quick_roots(input: object, by_modulus: bool, chebyshev: bool) -> NDArray[Any] | None: ...
def quick_real_roots(input: object, lower: float, upper: float) -> NDArray[np.float64] | None: ...
def quick_locate(
    input: object, curve: int
) -> tuple[NDArray[np.complex128], NDArray[np.int8], bool] | None: ...
def solve_digits(
    re: list[str], im: list[str] | None, basis: str, digits: int, settings: Settings
) -> tuple[int, list[list[str]]]: ...
def jit_addresses() -> list[int]: ...

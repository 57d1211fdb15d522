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

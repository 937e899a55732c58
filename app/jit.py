"""How every numba kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

# No `nnan` or `ninf`: the recurrences use infinity.
FASTMATH = {"nsz", "arcp", "contract", "afn", "reassoc"}

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call, cache on disk, and run with the GIL released."""
    return cast(Function, numba.njit(cache=True, nogil=True, fastmath=FASTMATH, error_model="numpy")(function))

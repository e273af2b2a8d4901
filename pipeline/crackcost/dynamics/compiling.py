"""numba's compiler, with its cache wherever one can be kept."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


# numba renews a cached function only when its own file changes, so the name carries the spring that it calls.
_SPRING_VERSION = zlib.crc32(Path(__file__).with_name("spring.py").read_bytes())


def compiled(function: Function) -> Function:
    function.__qualname__ += f"_{_SPRING_VERSION:x}"
    try:
        return cast(Function, njit(cache=True, error_model="numpy")(function))
    except RuntimeError:
        # Neither the install nor the home can be written. A shared temporary folder is no place for code to be run.
        return cast(Function, njit(error_model="numpy")(function))

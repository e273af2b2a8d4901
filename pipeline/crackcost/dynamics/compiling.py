"""numba's compiler, with its cache wherever one can be kept."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


# numba renews a cached function only when its own file changes, so the name carries the files that it calls.
_VERSION = zlib.crc32(b"".join(Path(__file__).with_name(name).read_bytes() for name in ("spring.py", "banded.py")))


def compiled(function: Function) -> Function:
    function.__qualname__ += f"_{_VERSION:x}"
    try:
        return cast(Function, njit(cache=True, error_model="numpy")(function))
    except RuntimeError:
        # Neither the install nor the home can be written. A shared temporary folder is no place for code to be run.
        return cast(Function, njit(error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """A part of a compiled loop, which makes no array, and so need not count references to those that it is given."""
    options: dict[str, Any] = {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, njit(error_model="numpy", **options)(function))

"""numba's compiler, with its cache wherever one can be kept."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    try:
        return cast(Function, njit(cache=True)(function))
    except RuntimeError:
        # Neither the install nor the home can be written. A shared temporary folder is no place for code to be run.
        return cast(Function, njit(function))

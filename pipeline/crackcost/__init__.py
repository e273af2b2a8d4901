"""Repair cost of reinforced-concrete buildings after earthquakes."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from crackcost.errors import Fault, InputError
from crackcost.version import __version__

if TYPE_CHECKING:
    from crackcost.batch.in_memory import MissingBuildingsWarning, assess
    from crackcost.batch.risk import risk
    from crackcost.results import Results

__all__ = ["Fault", "InputError", "MissingBuildingsWarning", "Results", "__version__", "assess", "risk"]

# Loaded on first use, so that `crackcost --help` does not wait for pandas.
_LAZY = {
    "risk": "batch.risk",
    "assess": "batch.in_memory",
    "MissingBuildingsWarning": "batch.in_memory",
    "Results": "results",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'crackcost' has no attribute {name!r}")
    return getattr(import_module(f"crackcost.{_LAZY[name]}"), name)

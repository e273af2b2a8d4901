"""Array types. Arguments broadcast against each other, so one call serves members and samples alike."""

from typing import Any

from numpy.typing import NDArray

Floats = NDArray[Any]
Ints = NDArray[Any]
Flags = NDArray[Any]

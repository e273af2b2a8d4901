"""What is wrong with the input, said so that the user can mend it."""

import errno
from collections.abc import Iterable
from dataclasses import dataclass

UNNAMED_BUILDING = "building"
FAULTS_LISTED = 50  # of one kind, in one table or building
DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_LONGEST_VALUE = 80
_NAMED = 5


def first_few(names: list[str]) -> str:
    return ", ".join(names[:_NAMED]) + ", …" * (len(names) > _NAMED)


def file_name(path: str) -> str:
    """For notices, which reports show to people who have no business with the user's folders."""
    return path.replace("\\", "/").rstrip("/").rpartition("/")[2]


@dataclass(frozen=True)
class Fault:
    """One fault: where it is, and `problem`, which says what is wrong and what to do."""

    file: str
    problem: str
    row: int | None = None
    column: str | None = None
    value: str | None = None
    building: str | None = None

    @property
    def shown_value(self) -> str | None:
        return self.value and self.value[:_LONGEST_VALUE] + "…" * (len(self.value) > _LONGEST_VALUE)

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        if self.value is not None:
            place.append(f"value {self.shown_value!r}")
        return f"{', '.join(place)}: {self.problem}"


class InputError(ValueError):
    """Bad input, with every fault that was found. The command line prints it and exits with 2."""

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        found = [faults] if isinstance(faults, Fault) else list(faults)
        files = {file: at for at, file in enumerate(dict.fromkeys(fault.file for fault in found))}
        # File by file and row by row, as they will be mended.
        self.faults = sorted(found, key=lambda fault: (files[fault.file], fault.row is None, fault.row or 0))
        super().__init__(self.faults)

    def distinct(self) -> list[tuple[Fault, list[str]]]:
        """Each fault once. One without a row can only be found by its buildings, which come with it."""
        lines: dict[str, tuple[Fault, list[str]]] = {}
        for fault in self.faults:
            _, buildings = lines.setdefault(str(fault), (fault, []))
            if fault.row is None and fault.building and fault.building != UNNAMED_BUILDING:
                buildings.append(fault.building)
        return list(lines.values())

    def __str__(self) -> str:
        return "\n".join(f"{fault}{_naming(buildings)}" for fault, buildings in self.distinct())


def _naming(buildings: list[str]) -> str:
    return f" (Building {first_few(buildings)})" if buildings else ""


class RunError(RuntimeError):
    """The run could not go on, through no fault of the input. The command line exits with 1."""

"""The hidden folder where a result is built up, part by part, until it is whole."""

import io
import json
import os
import shutil
import zlib
from pathlib import Path

import numpy as np

from crackcost.errors import Fault
from crackcost.models.arrays import Ints
from crackcost.results import ALL_TABLES


def write_whole(path: Path, content: bytes, scratch: Path, durable: bool = True) -> None:
    """The file appears complete or not at all; if `durable`, after a power cut too."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with scratch.open("wb") as file:
        file.write(content)
        if durable:
            file.flush()
            os.fsync(file.fileno())
    scratch.replace(path)


class Staging:
    """`folder` is laid out as the result is. A part's receipt is written last, with its files' checksums."""

    def __init__(self, root: Path) -> None:
        self.root, self.folder = root, root / "result"

    def write(self, path: Path, content: bytes, durable: bool = True) -> None:
        self.root.mkdir(exist_ok=True)
        write_whole(path, content, self.root / f"writing-{os.getpid()}", durable)

    def begin(self, fingerprint: str) -> None:
        """Keep the parts of an interrupted run only if they come from the same input."""
        mark = self.root / f"input-{fingerprint}"
        if not mark.exists():
            self.discard()
            self.write(mark, b"")
        for leftover in self.folder.glob("*"):
            if leftover.suffix != ".parquet":
                shutil.rmtree(leftover) if leftover.is_dir() else leftover.unlink()

    def discard(self) -> None:
        for mark in self.root.glob("input-*"):
            mark.unlink()
        if self.root.exists():
            shutil.rmtree(self.root)

    def _receipt(self, part: int) -> Path:
        return self.root / "parts" / f"{part}.json"

    def has_part(self, part: int) -> bool:
        """Jobs do not wait for the disk, so after a power cut a receipt may be torn, or outlive its files."""
        try:
            checksums = json.loads(self._receipt(part).read_bytes())["checksums"]
            return all(zlib.crc32((self.root / name).read_bytes()) == crc for name, crc in checksums.items())
        except (FileNotFoundError, ValueError):
            return False

    def _table(self, name: str, part: int) -> Path:
        if name not in ALL_TABLES:
            return self._receipt(part).with_suffix(f".{name}")
        return self.folder / f"{name}.parquet" / f"part-{part + 1:06}.parquet"

    def save_table(self, name: str, content: bytes) -> None:
        """One of the study as a whole, which stands before the parts."""
        self.write(self._table(name, -1), content)

    def save_part(self, part: int, faults: list[Fault], tables: dict[str, bytes], sums: dict[str, Ints]) -> None:
        files = {self._table(name, part): content for name, content in tables.items()}
        if sums:
            stream = io.BytesIO()
            np.save(stream, np.array(list(sums.values())))
            files[self._receipt(part).with_suffix(".npy")] = stream.getvalue()
        receipt = {
            "faults": [fault.to_record() for fault in faults],
            "scenarios": list(sums),
            "checksums": {str(path.relative_to(self.root)): zlib.crc32(content) for path, content in files.items()},
        }
        for path, content in (*files.items(), (self._receipt(part), json.dumps(receipt).encode())):
            self.write(path, content, durable=False)

    def faults(self, part: int) -> list[Fault]:
        return [Fault.from_record(fault) for fault in json.loads(self._receipt(part).read_bytes())["faults"]]

    def handed_over(self, name: str, part: int) -> Path | None:
        """A part's table that is only for the closing of the study, if it has one."""
        return path if (path := self._table(name, part)).exists() else None

    def sample_sums(self, part: int) -> dict[str, Ints]:
        scenarios = json.loads(self._receipt(part).read_bytes())["scenarios"]
        return dict(zip(scenarios, np.load(self._receipt(part).with_suffix(".npy")), strict=True)) if scenarios else {}

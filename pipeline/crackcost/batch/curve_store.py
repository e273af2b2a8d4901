"""Loss curves kept in a folder, one file each, named after all that the curve depends on."""

import hashlib
import os
import platform
import uuid
from functools import cache
from importlib.metadata import version
from pathlib import Path

from crackcost.batch.staging import write_whole
from crackcost.batch.worker import Job
from crackcost.curves.blends import Standard
from crackcost.curves.curve import Curve
from crackcost.errors import RunError
from crackcost.resources import CONFIG, PACKAGE

_CHECKSUM_BYTES = 32


def usual_folder(study_folder: Path) -> Path:
    return study_folder / ".crackcost-curves"


def prepared_folder(study_folder: Path) -> Path | None:
    """Only `crackcost prepare` makes the usual folder: nothing else writes into a study unasked."""
    return usual_folder(study_folder) if usual_folder(study_folder).is_dir() else None


@cache
def program_digest() -> str:
    """Changes with our own code and defaults."""
    digest = hashlib.sha256()
    for file in sorted([*PACKAGE.rglob("*.py"), *PACKAGE.rglob("columns.toml"), *CONFIG.glob("*.*")]):
        digest.update(file.read_bytes())
    return digest.hexdigest()


class CurveStore:
    """A file appears whole or not at all, and two runs write the same bytes, so the folder needs no lock."""

    def __init__(self, folder: Path, job: Job) -> None:
        self.folder = folder
        settings, prices = job.settings, job.prices
        analysis = settings.analysis.model_copy(update={"keep_histories": None})
        libraries = [platform.machine(), *map(version, ("numpy", "scipy", "numba"))]
        priced_by = (
            settings.costs,
            prices.currency,
            prices.items,
            prices.item_of.tolist(),
            prices.rebuild_per_m2.tolist(),
        )
        self._terms = repr((program_digest(), libraries, settings.cracks, analysis, settings.verdict, priced_by))

    def _file(self, standard: Standard) -> Path:
        return self.folder / f"{hashlib.sha256((self._terms + repr(standard)).encode()).hexdigest()[:40]}.curve"

    def read(self, standard: Standard) -> Curve | None:
        """None if it is missing or damaged, and must be made again."""
        file = self._file(standard)
        try:
            stored = file.read_bytes()
        except OSError:
            return None
        content = stored[_CHECKSUM_BYTES:]
        return Curve.from_bytes(content) if stored[:_CHECKSUM_BYTES] == _checksum(file, content) else None

    def write(self, standard: Standard, curve: Curve) -> None:
        file, content = self._file(standard), curve.to_bytes()
        scratch = self.folder / f"writing-{os.getpid()}-{uuid.uuid4().hex}"
        try:
            write_whole(file, _checksum(file, content) + content, scratch, durable=False)
        except OSError as error:
            raise RunError(
                f"{self.folder}: the loss curves cannot be kept here ({error.strerror}). Give --cache another folder."
            ) from None


def _checksum(file: Path, content: bytes) -> bytes:
    """With the name, so that one curve cannot pass for another."""
    return hashlib.sha256(file.name.encode() + content).digest()

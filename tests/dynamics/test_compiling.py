import os
import shutil

from crackcost.resources import CONFIG, INVENTORIES, PACKAGE, TEMPLATES
from studies import run


def test_motions_run_where_no_cache_can_be_written(tmp_path):
    install = shutil.copytree(PACKAGE, tmp_path / "site" / "crackcost", ignore=shutil.ignore_patterns("__pycache__"))
    for folder in (CONFIG, INVENTORIES, TEMPLATES):
        shutil.copytree(folder, install / "_data" / folder.name, dirs_exist_ok=True)
    # A file in a folder's place stops even an administrator.
    for blocked in (install / "dynamics" / "__pycache__", tmp_path / "home"):
        blocked.touch()
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA", "XDG"))}
    environment |= {"HOME": str(tmp_path / "home"), "PYTHONPATH": str(install.parent)}
    said = run("assess", INVENTORIES / "sequences", "--out", tmp_path / "out", "--no-report", env=environment)
    assert "office, two shocks" in said

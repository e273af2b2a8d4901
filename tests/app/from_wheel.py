"""The app of an installed crackcost, from an example to a PDF: python -m app.from_wheel PROGRAM"""

import shutil
import sys
import tempfile
from pathlib import Path

from app.served import Server
from crackcost.resources import INVENTORIES

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, Server(Path(name), program=sys.argv[1]) as server:
        shutil.copytree(INVENTORIES / "starter", server.folder / "starter")
        assert "1 building(s) are ready" in server.settled("starter")
        server.ask("/run", {}, at="starter")
        server.settled("starter")
        assert {
            server.ask(path, at="starter").status for path in ("/overview", "/app.js", "/app.css", "/font.ttf")
        } == {200}
        assert server.ask("/document", {}, at="starter", kind="building").content.startswith(b"%PDF")

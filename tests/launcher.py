"""Runs a script in a process of its own, forked from one that has loaded crackcost already.

A new interpreter takes seconds to import the libraries and load the compiled time steps, and the tests start hundreds.
"""

import gc
import json
import os
import subprocess
import sys
import tempfile
from functools import cache
from importlib import import_module
from pathlib import Path

_LOADED = ("crackcost.cli", "crackcost.commands.assess", "crackcost.commands.documents", "crackcost.outputs.reports")
_TIMEOUT_S = 300


@cache
def _server():
    return subprocess.Popen([sys.executable, __file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def run_script(script, *arguments, cwd=None, encoding="utf-8"):
    """As `python -c SCRIPT ARGUMENTS` with its output captured."""
    if not hasattr(os, "fork"):
        command = [sys.executable, "-c", script, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, cwd=cwd, encoding=encoding, timeout=_TIMEOUT_S)
    with tempfile.TemporaryDirectory() as folder:
        outputs = [str(Path(folder, name)) for name in ("stdout", "stderr")]
        request = [script, list(map(str, arguments)), str(cwd or Path.cwd()), dict(os.environ), outputs]
        print(json.dumps(request), file=_server().stdin, flush=True)
        code = int(_server().stdout.readline())
        return subprocess.CompletedProcess(arguments, code, *(Path(name).read_text(encoding) for name in outputs))


def _load():
    """Nothing is rendered here: Pango's threads would not survive a fork."""
    import crackcost
    from crackcost.outputs.reports import renderers
    from crackcost.resources import INVENTORIES

    for module in _LOADED:
        import_module(module)
    renderers.library("weasyprint")
    crackcost.assess(INVENTORIES / "sequences")
    gc.freeze()
    gc.set_threshold(20_000)


def _serve():
    """Returns in each forked process, with the script that it is to run; in the server only when the tests end."""
    import signal

    for line in sys.stdin:
        script, arguments, folder, environment, outputs = json.loads(line)
        if process := os.fork():
            print(os.waitstatus_to_exitcode(os.waitpid(process, 0)[1]), flush=True)
            continue
        signal.alarm(_TIMEOUT_S)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        for stream, name in enumerate(outputs, 1):
            os.dup2(os.open(name, os.O_WRONLY | os.O_CREAT), stream)
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        sys.argv = ["-c", *arguments]
        return script
    return ""


if __name__ == "__main__":
    _load()
    exec(_serve(), {"__name__": "__main__"})

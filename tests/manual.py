"""The files, commands and programs that the documentation shows."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[1]
_BLOCK = re.compile(r"(?:^`([^`\n]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page):
    """(file name or "", language, text) of each code block."""
    return _BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))


def follow(page, folder, run):
    """Write each named file and run each crackcost command, in the page's order. Returns the commands."""
    commands = []
    for file, language, text in blocks(page):
        if file:
            (folder / file).parent.mkdir(exist_ok=True)
            (folder / file).write_text(text, encoding="utf-8")
        for line in text.splitlines() if language == "sh" else ():
            if line.startswith("crackcost "):
                commands.append(shlex.split(line, comments=True)[1:])
                run(*commands[-1], cwd=folder)
    return commands

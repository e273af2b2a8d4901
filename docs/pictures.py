"""Draw the pictures of the README and the tutorial. It needs poppler's pdftoppm, and Chromium: `make pictures`."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from PIL import Image

DOCS = Path(__file__).parent
sys.path.append(str(DOCS.parent / "tests"))

from app.served import Server, User  # noqa: E402
from manual import follow  # noqa: E402
from studies import run  # noqa: E402

_LINES_X, _LINES_Y, _FLOORS = (0, 6000, 12000, 18000), (0, 7500), (3600, 7200)
_SCHEDULE = [
    ["C1, C2", "550 × 550", "12-D22", "2-D13@100"],
    ["G1", "350 × 700", "4-D22 top and bottom", "2-D10@150"],
    ["G2", "350 × 700", "4-D25 top and bottom", "2-D10@150"],
    ["W1", "180 thick", "", "2-D10@200 each way"],
]


def _box(axes, x, y, width, height, colour="white"):
    axes.add_patch(Rectangle((x - width / 2, y - height / 2), width, height, facecolor=colour, edgecolor="k", lw=0.8))


def _dimension(axes, start, end):
    axes.annotate("", start, end, arrowprops={"arrowstyle": "<->", "lw": 0.6, "shrinkA": 0, "shrinkB": 0})
    middle = [(a + b) / 2 for a, b in zip(start, end, strict=True)]
    size_mm, is_upright = end[0] - start[0] + end[1] - start[1], start[0] == end[0]
    axes.text(
        *middle, f"{size_mm:,}", ha="center", va="center", backgroundcolor="white", rotation=90 * is_upright, size=8
    )


def _plan(axes):
    for y in _LINES_Y:
        _box(axes, 9000, y, 18000, 350)
        for x in _LINES_X[:-1]:
            axes.text(x + 3000, y + 400, "G1", ha="center")
    for x in _LINES_X:
        is_end = x in (_LINES_X[0], _LINES_X[-1])
        _box(axes, x, 3750, 180 if is_end else 350, 7500, "grey" if is_end else "white")
        axes.text(x + 350, 3750, "W1" if is_end else "G2")
        for y in _LINES_Y:
            _box(axes, x, y, 550, 550, "k")
            axes.text(x + 350, y - 950, "C2" if is_end else "C1")
    _dimension(axes, (-1300, 0), (-1300, 7500))
    axes.set_title("Plan of both storeys (x across, y up)")


def _elevation(axes):
    for y, name in zip((0, *_FLOORS), ("1F", "2F", "RF"), strict=True):
        axes.text(18700, y - 200, name)
    for y in _FLOORS:
        _box(axes, 9000, y - 350, 18000, 700)
        _dimension(axes, (-1300, y - 3600), (-1300, y))
    for x in _LINES_X:
        _box(axes, x, 3600, 550, 7200, "lightgrey")
    axes.plot([-700, 18500], [0, 0], "k")
    _dimension(axes, (700, 0), (700, 2900))
    _dimension(axes, (6275, 2300), (11725, 2300))
    axes.set_title("Elevation along x, with clear lengths")


def draw_the_office():
    figure = Figure((11, 4.8), layout="constrained")
    axes = figure.subplot_mosaic([["plan", "elevation"], ["schedule", "schedule"]], height_ratios=[3, 1.1])
    _plan(axes["plan"])
    _elevation(axes["elevation"])
    for each in (axes["plan"], axes["elevation"]):
        for x in _LINES_X[:-1]:
            _dimension(each, (x, -1700), (x + 6000, -1700))
        each.set(xlim=(-2000, 20000), ylim=(-2300, 8700), aspect="equal")
    heads = ["Mark", "Section, mm (Fc 24)", "Main bars (SD345)", "Hoops or wall bars"]
    axes["schedule"].table(_SCHEDULE, colLabels=heads, cellLoc="center", bbox=(0.1, 0, 0.8, 1))
    for each in axes.values():
        each.axis("off")
    figure.savefig(DOCS / "tutorial_drawing.png", dpi=90)


def first_pages(pdf, picture, pages=3):
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["pdftoppm", "-r", "70", "-l", str(pages), "-png", pdf, f"{scratch}/page"], check=True)
        images = [Image.open(file) for file in sorted(Path(scratch).iterdir())]
        width, height = images[0].size
        sheet = Image.new("RGB", (len(images) * (width + 6) + 6, height + 12), "lightgrey")
        for at, image in enumerate(images):
            sheet.paste(image, (6 + at * (width + 6), 6))
    sheet.quantize(128).save(DOCS / picture, optimize=True)


def picture_the_app(folder):
    with Server(folder / "studies") as server, User(folder) as user:
        user.browser.get(server.address)
        user.press("Run the example")
        user.size(1280, 860)
        for lang, picture in (("en", "app.png"), ("ja", "app.ja.png")):
            user.browser.get(f"{server.origin}/map?at=example-town&lang={lang}")
            user.browser.execute_async_script("setTimeout(arguments[0], 500)")
            Image.open(io.BytesIO(user.browser.get_screenshot_as_png())).convert("RGB").save(
                DOCS / picture, optimize=True
            )


if __name__ == "__main__":
    draw_the_office()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        picture_the_app(folder)
        follow("docs/tutorial.md", folder, run)
        first_pages(folder / "office-results/reports/office.pdf", "tutorial_report.png")
        for lang, picture in (("en", "report.png"), ("ja", "report.ja.png")):
            run("demo", "--out", folder / lang, "--lang", lang)
            first_pages(folder / lang / "reports/school.pdf", picture)

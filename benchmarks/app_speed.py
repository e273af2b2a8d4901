"""Each page of the app with 10,000 buildings against 100, in headless Chromium: python benchmarks/app_speed.py [FOLDER]

A page is ready when it has loaded and been drawn. A FOLDER keeps the two studies for the next time.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pandas as pd

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from app.served import Server, User

SIZES, REPEATS = (100, 10_000), 5
KINDS = [("school", 3, 1975, 3000), ("school", 3, 1990, 3000), ("housing", 5, 1970, 2000), ("office", 4, 1979, 2500)]
PAGES = {
    "Input": ("/study", {}),
    "Total": ("/overview", {}),
    "Map": ("/map", {}),
    "List": ("/buildings", {}),
    "List, filtered and sorted": ("/buildings", {"search": "1", "use": "school", "sort": "name"}),
    "A building": ("/building", {"building": "B77"}),
    "A calculation sheet": ("/calculation", {"building": "B77", "member": "1C1"}),
    "Inspection": ("/inspection", {}),
    "Its form": ("/form", {"building": "B77"}),
    "Budget": ("/budget", {}),
    "A budget's plan": ("/budget", {"limit": "100000000"}),
    "Comparison": ("/comparison", {"building": "B77"}),
    "What changed": ("/changes", {}),
    "A claim": ("/claim", {"school": "B77"}),
    "Documents": ("/documents", {}),
}
DRAWN = "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"
PANNED = """
const [times, done] = [[], arguments[0]];
const step = (now) => {
  times.push(now);
  map.pan(3, 1);
  if (times.length < 90) requestAnimationFrame(step);
  else done(1000 * (times.length - 1) / (now - times[0]));
};
requestAnimationFrame(step);
"""


def write_study(folder, count):
    """Few kinds of building, since the time of their loss curves is not what is measured."""
    random = np.random.default_rng(0)
    stations = pd.DataFrame(random.uniform((34.7, 138.1, 5), (35.3, 138.9, 6.4), (150, 3)).round(3))
    stations.columns = ["latitude", "longitude", "intensity"]
    ledger = pd.DataFrame(
        [KINDS[at % len(KINDS)] for at in range(count)], columns=["use", "storeys", "year", "floor_area_m2"]
    )
    places = stations[["latitude", "longitude"]].sample(count, replace=True, random_state=0) + random.normal(
        0, 0.02, (count, 2)
    )
    ledger = ledger.assign(
        building=[f"B{at}" for at in range(count)], name=[f"Building {at}" for at in range(count)], structure="RC"
    )
    folder.mkdir(parents=True)
    ledger.join(places.reset_index(drop=True)).to_csv(folder / "buildings.csv", index=False)
    stations.assign(name=[f"Station {at}" for at in stations.index]).to_csv(folder / "stations.csv", index=False)
    (folder / "earthquakes.csv").write_text("scenario,file\nquake,stations.csv\n")


def assess(server, count):
    """Twice, so that there is a change to explain."""
    for price_index in (1, 1.1):
        (server.folder / str(count) / "settings.toml").write_text(f"[costs]\nprice_index = {price_index}\n")
        server.ask("/run", {}, at=count)
        server.settled(count)


def seconds_to_show(user, address):
    user.browser.get("about:blank")
    start = time.perf_counter()
    user.browser.get(address)
    user.browser.execute_async_script(DRAWN)
    return time.perf_counter() - start


def measure(folder, scratch):
    with Server(folder) as server, User(scratch) as user:
        for count in SIZES:
            if not (folder / str(count)).exists():
                write_study(folder / str(count), count)
                assess(server, count)
            server.settled(count)
        user.browser.get(server.address)
        print("| Page | 100 buildings, s | 10,000, s | Ratio | On the first visit |\n|---|---|---|---|---|")
        for label, (path, query) in PAGES.items():
            addresses = [f"{server.origin}{path}?{urlencode(query | {'at': count})}" for count in SIZES]
            first, *later = ([seconds_to_show(user, each) for each in addresses] for _ in range(1 + REPEATS))
            few, many = map(statistics.median, zip(*later, strict=True))
            print(f"| {label} | {few:.2f} | {many:.2f} | {many / few:.1f} | {first[1] / first[0]:.1f} |", flush=True)
        for count in SIZES:
            user.browser.get(f"{server.origin}/map-frame?at={count}")
            print(f"The map of {count:,} pans at {user.browser.execute_async_script(PANNED):.0f} frames a second")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        measure(Path(sys.argv[1]).resolve() if sys.argv[1:] else Path(name, "studies"), Path(name))

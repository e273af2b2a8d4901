import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from crackcost.batch import in_memory, risk

# Commands speak the locale's language, and the tests expect English whatever the developer's is.
os.environ["LANGUAGE"] = "en"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The collector would otherwise go through all that was imported, again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def kept_curves(tmp_path_factory):
    """One folder for all of pytest's workers."""
    base = tmp_path_factory.getbasetemp()
    return (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "kept-curves"


@pytest.fixture(scope="module", autouse=True)
def curves_are_made_once(request, kept_curves):
    """Kept curves never change a result. The tests that show this, in curves/ and batch/, make their own."""
    with pytest.MonkeyPatch.context() as patch:
        if request.path.parent.name not in ("curves", "batch"):
            for module in (in_memory, risk):
                patch.setattr(module, "chosen_folder", lambda cache, _: Path(cache or kept_curves))
        yield


@pytest.fixture(scope="session")
def imperial_county(real_data):
    """The start of the paths of the building's two studies, which hold other people's data too."""
    return str(real_data.parent / "cases" / "structure" / "imperial-county")


@pytest.fixture(scope="session")
def real_data():
    """Other people's records and experiments, which the project may not hold."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data files (../shared/data) are not here")
    return folder

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Commands speak the locale's language, and the tests expect English whatever the developer's is.
os.environ["LANGUAGE"] = "en"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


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

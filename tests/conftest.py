import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_folder():
    """Real files and benchmark problems, which the project may not ship."""
    folder = os.environ.get("GEOPURSUIT_DATA")
    if not folder:
        pytest.skip("GEOPURSUIT_DATA is not set")
    return Path(folder)

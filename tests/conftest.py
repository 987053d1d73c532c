import os
from pathlib import Path

import pytest

pytest_plugins = ["tests.mirror"]


@pytest.fixture(scope="session")
def physionet_data():
    """The folder that holds `files/` (PhysioNet's tree) and `awkward/`."""
    folder = os.environ.get("SORTEDL1_TEST_DATA")
    if not folder:
        pytest.skip("SORTEDL1_TEST_DATA does not name a folder of PhysioNet records")
    return Path(folder).resolve()

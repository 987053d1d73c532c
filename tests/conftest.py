import os
import sys
from pathlib import Path

import pytest

pytest_plugins = ["tests.support.mirror_fixtures", "tests.support.method_fixtures"]


@pytest.fixture(scope="session")
def physionet_data():
    """The folder that holds `files/` (PhysioNet's tree) and `awkward/`."""
    folder = os.environ.get("SORTEDL1_TEST_DATA")
    if not folder:
        pytest.skip("SORTEDL1_TEST_DATA does not name a folder of PhysioNet records")
    return Path(folder).resolve()


_MAIN = sys.modules["__main__"]


@pytest.fixture(autouse=True)
def restore_main():
    """Streamlit's AppTest leaves the app as `__main__`, which spawned processes would then run."""
    yield
    sys.modules["__main__"] = _MAIN

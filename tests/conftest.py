import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of public recordings, which is not part of the project."""
    folder = os.environ.get("MESOSTATES_REAL_DATA")
    if not folder:
        pytest.skip("MESOSTATES_REAL_DATA does not name the folder of real recordings")
    return Path(folder).resolve()

import os

import pytest
from helpers import ROOT
from release import unpack

# The Python package is tested from its source, on the library in build/.
os.environ["CENSTAU_LIBRARY"] = str(ROOT / "build/lib/libcenstau.so.0")
os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("release"))

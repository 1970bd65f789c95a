import os

from helpers import ROOT

# The Python package is tested from its source, on the library in build/.
os.environ["CENSTAU_LIBRARY"] = str(ROOT / "build/lib/libcenstau.so.0")
os.environ["MPLBACKEND"] = "Agg"

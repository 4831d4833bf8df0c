import os
from pathlib import Path

import pytest

# Tests run more threads than there are CPUs, where waiting by spinning starves the others.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def data():
    """The folder of real textures and format samples, which are not ours to ship."""
    if not os.environ.get("TEXCORE_DATA"):
        pytest.skip("TEXCORE_DATA does not name the folder of real test images")
    return Path(os.environ["TEXCORE_DATA"]).resolve()

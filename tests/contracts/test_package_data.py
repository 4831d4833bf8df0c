"""An installed texcore holds every file that its source has beside the code."""

from pathlib import Path

import texcore

SOURCE = Path(__file__).parents[2] / "python" / "texcore"
NOT_DATA = ".py", ".pyc", ".so", ".pyd"


def test_the_weights_and_every_shader_are_installed():
    files = [path for path in SOURCE.rglob("*.*") if path.suffix not in NOT_DATA]
    assert {"network.npz", "lookup.glsl", "blender.txt"} <= {path.name for path in files}
    installed = Path(texcore.__file__).parent
    names = [path.relative_to(SOURCE) for path in files if not path.name.startswith(".")]
    assert not [name for name in names if not (installed / name).exists()]

import subprocess
import sys
from pathlib import Path

import pytest

import cdn_engine


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, cdn_engine; sys.exit('numpy' in sys.modules or 'numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], check=True)


def test_every_public_name_resolves_and_no_other():
    assert [getattr(cdn_engine, name).__name__ for name in cdn_engine.__all__] == cdn_engine.__all__
    assert dir(cdn_engine) == cdn_engine.__all__
    with pytest.raises(AttributeError, match="Netwrk"):
        _ = cdn_engine.Netwrk

import os
import subprocess
import sys
from pathlib import Path

import pytest

KERNEL = "from cdn_engine.compiling import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n"


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_cache_that_a_power_cut_left_empty_is_rebuilt(tmp_path, ending):
    (tmp_path / "package").mkdir()
    (tmp_path / "package" / "kernels.py").write_text(KERNEL)
    env = {"OGIVE_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, "-c", "from package.kernels import double; print(double(21))"]

    def answer():
        return subprocess.check_output(command, cwd=tmp_path, env=os.environ | env, text=True)

    answer()
    (file,) = (tmp_path / "cache").rglob(f"*.{ending}")
    file.write_bytes(b"")
    assert answer() == "42\n"
    assert file.stat().st_size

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


SLOW = """
import sys, time
from numba.core import event
from package.kernels import double

class Slow(event.Listener):
    def on_start(self, started):
        print("compiling", flush=True)
        time.sleep(float(sys.argv[1]))
    def on_end(self, ended):
        pass

print("ready", flush=True)
input()
event.register("numba:compile", Slow())
print(double(21))
"""


def test_two_processes_compile_a_kernel_once_between_them(tmp_path):
    (tmp_path / "package").mkdir()
    (tmp_path / "package" / "kernels.py").write_text(KERNEL)
    env = {"OGIVE_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(Path(__file__).parents[2])}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    first, second = (
        subprocess.Popen(
            [sys.executable, "-c", SLOW, seconds], cwd=tmp_path, env=os.environ | env, **pipes
        )
        for seconds in ("1.5", "0")
    )
    assert first.stdout.readline() == second.stdout.readline() == "ready\n"
    print(file=first.stdin, flush=True)
    assert first.stdout.readline() == "compiling\n"
    assert second.communicate("\n")[0] == "42\n"
    assert first.communicate()[0] == "42\n"

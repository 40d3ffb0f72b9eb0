"""The wheel, installed outside the checkout, and run from a folder that has modules of our names.

It borrows this environment's dependencies, which would take minutes to install again.
"""

import os
import subprocess
import sys
import sysconfig

import pytest

from tests.stores import ROOT, value


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The `bin` folder of an environment in which nothing may be written."""
    folder = tmp_path_factory.mktemp("wheel")
    venv = folder / "venv"

    def python(*arguments):
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True, cwd=folder)

    python("-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    python("-m", "venv", "--without-pip", venv)
    (wheel,) = folder.glob("*.whl")
    python("-m", "pip", "--python", venv, "install", "--no-deps", "--no-index", wheel)
    (packages,) = venv.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    subprocess.run(["chmod", "-R", "a-w", packages], check=True)
    before = set(packages.rglob("*"))
    yield venv / "bin"
    after = set(packages.rglob("*"))
    subprocess.run(["chmod", "-R", "u+w", packages], check=True)
    assert after == before  # root could have written all the same


def test_the_main_job_runs_from_the_wheel(installed, prefect_server, tmp_path):
    (tmp_path / "flows").mkdir()
    for module in ("flows/__init__.py", "pipeline.py"):
        (tmp_path / module).write_text("raise SystemExit('the wrong module')")
    env = {name: text for name, text in os.environ.items() if name != "PYTHONPATH"}

    def call(program, *arguments, **more):
        command = [installed / program, *arguments]
        done = subprocess.run(command, cwd=tmp_path, env=env | more, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    where = call("python", "-c", "import ogive; print(ogive.__file__)")
    assert where.startswith(str(installed.parent))
    demo = call("ogive", "demo", PREFECT_API_URL=prefect_server)
    assert "Division 1" in demo
    assert demo.split()[-1] == (tmp_path / "ogive-demo-site/index.html").as_uri()
    for page in ("ogive-demo-site/index.html", "ogive-demo.html"):
        assert "These games are simulated" in (tmp_path / page).read_text()

    call("ogive", "simulate", "--out", "results.csv", "--games", "200")
    call("ogive", "run", "results.csv")
    assert value(tmp_path / "ogive.duckdb", "SELECT count(*) FROM games") == 200
    call("ogive", "report", "--out", "report.html")
    assert "<svg" in (tmp_path / "report.html").read_text()
    call("ogive", "site", "--out", "public", "--players", "1", "--games", "1")
    assert list(installed.parent.glob("lib/*/site-packages/ogive/web/templates/enter.html"))

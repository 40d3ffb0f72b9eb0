import logging
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from cdn_engine.compiling import borrowing_kernel, step
from cdn_engine.precompile import precompile
from cdn_engine.rating.fitting.objective import _fill_log_odds
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.models.cdn.rereading import read_again
from cdn_engine.rating.scoring import _add_games, score
from cdn_engine.rating.smoothing.smoother import smooth
from tests.cdn_engine.rating.leagues import gaussian_league, rate

ROOT = str(Path(__file__).parents[2])


def test_the_kernels_that_it_compiles_are_those_that_commands_use():
    """One more signature would mean that a command has to compile after all."""
    precompile()
    kernels = read_again, _add_games, _fill_log_odds
    before = [list(kernel.signatures) for kernel in kernels]
    games = gaussian_league(40, 5)[0]
    model = Cdn().fitted(games, [""])
    score(games, rate(model, games)[1].forecast, np.zeros(games.size, np.int64), 1)
    smooth(model, model.grow(None, 5, [""], 1), games)
    assert all(before) and [kernel.signatures for kernel in kernels] == before


def test_it_ends_with_the_command_that_started_it(tmp_path):
    env = os.environ | {"OGIVE_CACHE_DIR": str(tmp_path), "PYTHONPATH": ROOT}
    command = [sys.executable, "-m", "cdn_engine.precompile", "--beside"]
    subprocess.run(command, env=env, input=b"", check=True)
    assert not list(tmp_path.rglob("*rate_games*.nbc"))


def test_a_step_is_compiled_once_and_the_progress_rises_to_one(caplog):
    source = """
@step
def scaled(x, factor):
    return x * factor

@step
def twice(x):
    return scaled(x, 2)

@borrowing_kernel
def fivefold(x):
    return twice(x) + scaled(x, 3)
"""
    names = {"__name__": "cdn_engine_example", "step": step, "borrowing_kernel": borrowing_kernel}
    exec(source, names)
    with caplog.at_level(logging.DEBUG, "cdn_engine"):
        assert names["fivefold"](2.0) == 10.0
    shares = [record.share for record in caplog.records if hasattr(record, "share")]
    assert len(shares) == 3 and 0 < shares[0] < shares[1] < shares[2] == 1

"""Fills the cache of compiled kernels, by fitting and rating a few games with every model."""

import tempfile
from pathlib import Path

import polars as pl

import pipeline
from cdn_engine.rating.registry import MODEL_NAMES
from pipeline.sources.simulation import League
from tests.stores import run

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        games = pl.concat(League(games=60, players=8).chunks())
        run(store := Path(folder, "ogive.duckdb"), games, model=tuple(MODEL_NAMES), params=None)
        pipeline.hindsight(store)

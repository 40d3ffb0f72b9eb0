"""Imported once by a fork server, so that each `ogive web` that it starts is already loaded."""

import os
from multiprocessing.connection import Connection

import ogive.cli.web
import ogive.web.server
import pipeline.ingest.stage
import pipeline.rating.stage  # noqa: F401
from cdn_engine import Rater

Rater(params={"joint": 1}).observe(["a", "b"], scores=[1, 0])


def run_web(token: str, arguments: list[str], output: Connection) -> None:
    os.environ["OGIVE_TOKEN"] = token
    os.dup2(output.fileno(), 1)
    ogive.cli.main(["web", *arguments])

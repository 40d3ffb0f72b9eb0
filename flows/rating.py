"""The flows that change ratings."""

from pathlib import Path

from prefect import flow
from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event

import pipeline
from pipeline import ReadOptions, RunSettings, Summary

from .concealing import revealed
from .dispatch import flow_runner
from .runner import markdown_text


@flow(name="ogive-run", persist_result=False)
def run(
    store: Path,
    sources: list[str],
    options: ReadOptions | None = None,
    settings: RunSettings | None = None,
    dask: str | None = None,
    allow_empty: bool = False,
    replaces: str | None = None,
    dry_run: bool = False,
) -> Summary:
    """Take in new and changed games, forecast and rate each, and publish the store."""
    with flow_runner(dask) as runner:
        sources, replaces = [revealed(each) for each in sources], replaces and revealed(replaces)
        summary = pipeline.run(
            store, sources, options, settings, runner, replaces, dry_run, allow_empty
        )
    for name in summary.unreadable:  # for the automations of a team's server
        resource = {"prefect.resource.id": f"ogive.store.{store.name}"}
        emit_event("ogive.source.unreadable", resource, payload={"source": name})
    return _with_artifact(summary, store)


@flow(name="ogive-fit", persist_result=False)
def fit(
    store: Path, settings: RunSettings | None = None, dask: str | None = None, dry_run: bool = False
) -> Summary:
    """Fit the parameters again, replay with them, and publish the store."""
    with flow_runner(dask) as runner:
        return _with_artifact(pipeline.fit(store, settings, runner, dry_run), store)


def _with_artifact(summary: Summary, store: Path) -> Summary:
    if summary.run_id is not None:
        heading = f"# Run {summary.run_id} on {markdown_text(store.name)}"
        timings = [f"| {stage} | {took:.2f} |" for stage, took in summary.timings.items()]
        table = "\n".join(["| Stage | Seconds |", "|---|---:|", *timings])
        lines = [markdown_text(line.strip()) for line in summary.lines()]
        create_markdown_artifact("\n\n".join([heading, *lines, table]), key="ogive-run")
    return summary

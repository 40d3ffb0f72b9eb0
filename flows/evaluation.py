"""The flows that judge the models."""

from pathlib import Path

from prefect import flow
from prefect.artifacts import create_markdown_artifact

import pipeline
from pipeline import DEFAULT_WAIT, Evaluation, Written, as_markdown

from .dispatch import flow_runner
from .runner import markdown_text


@flow(name="ogive-evaluate", persist_result=False)
def evaluate(
    store: Path,
    models: tuple[str, ...] = (),
    seed: int = 0,
    wait: float = DEFAULT_WAIT,
    dask: str | None = None,
) -> Evaluation:
    """Compare the models' forecasts on games that no fit has seen, and store the result."""
    with flow_runner(dask) as runner:
        result = pipeline.evaluate(store, models, seed, wait, runner)
    create_markdown_artifact(as_markdown(result), key="ogive-evaluation")
    return result


@flow(name="ogive-nightly", persist_result=False)
def nightly(
    store: Path,
    report: Path | None = None,
    seed: int = 0,
    wait: float = DEFAULT_WAIT,
    dask: str | None = None,
    title: str | None = None,
    notice: str | None = None,
    site: Path | None = None,
) -> Written | None:
    """Try new parameters if they are due, evaluate the models, renew hindsight, and write the
    report and, into the folder `site`, the league site. Gives None while there are no games."""
    with flow_runner(dask) as runner:
        written = pipeline.nightly(store, report, seed, wait, title, notice, runner)
        if written is None:
            return None
        if site is not None:
            pipeline.write_site(store, site, title=title, report=written.path, runner=runner)
    place = f"The report is {markdown_text(str(written.path.resolve()))}."
    create_markdown_artifact(f"{written.markdown}\n\n{place}", key="ogive-report")
    return written

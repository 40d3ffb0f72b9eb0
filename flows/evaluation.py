"""The flows that judge the models."""

from pathlib import Path

from prefect import flow
from prefect.artifacts import create_markdown_artifact

import pipeline
from pipeline import DEFAULT_WAIT, Evaluation, NoGamesError, Written, as_markdown, write_report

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
        try:
            if not store.exists():
                raise NoGamesError("there is no store yet.", str(store))
            for tried in pipeline.challenge(store, seed, wait, runner):
                runner.observer.note(tried.describe())
            result = pipeline.evaluate(store, (), seed, wait, runner)
        except NoGamesError as error:
            runner.observer.note(f"Nothing to evaluate. {error}")
            return None
        pipeline.hindsight(store, seed, wait, runner, optional=True)
        written = write_report(store, report, result, title=title, notice=notice, runner=runner)
        if site is not None:
            pipeline.write_site(store, site, title=title, report=written.path, runner=runner)
    place = f"The report is {markdown_text(str(written.path.resolve()))}."
    create_markdown_artifact(f"{written.markdown}\n\n{place}", key="ogive-report")
    return written

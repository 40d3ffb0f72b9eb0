"""`ogive fit`."""

from pathlib import Path

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, InputError, RunSettings

from .launch import launch
from .options import Dask, Db, DryRun, Joint, Prefect, Wait
from .output import print_lines, print_summary
from .terminal import Terminal


def fit(
    *,
    db: Db = DEFAULT_STORE,
    model: tuple[str, ...] = (),
    params: str | None = None,
    joint: Joint = None,
    seed: int = 0,
    if_better: bool = False,
    out: Path | None = None,
    dry_run: DryRun = False,
    prefect: Prefect = None,
    dask: Dask = None,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Fit the parameters again, on the first half of each pool's games, and replay with them.

    Parameters
    ----------
    model
        A model to fit. May be repeated. By default all that the store has.
    params
        A TOML file from which to take the parameters that are settings, and are never fitted.
    seed
        The seed of the fit.
    if_better
        Do as the nightly flow does: fit only where the games have outgrown the fit, and adopt the
        new parameters only if they forecast later games better.
    out
        Also write the parameters to this TOML file, for `ogive run --params`.
    """
    from pipeline import Runner, challenge, choices_of, read_store, replacing, to_toml

    settings = RunSettings(model=model, params=params, joint=joint, seed=seed, wait=wait)
    if out is not None:
        _require_replaceable(out)
    arguments = {"store": db, "settings": settings, "dry_run": dry_run}
    if not if_better:
        print_summary(launch("fit", arguments, prefect, dask))
    elif model or params or joint is not None or dry_run:
        fix = "Leave out --model, --params, --joint and --dry-run."
        raise InputError("it keeps the store's models and settings.", "--if-better", fix)
    else:
        tried = challenge(db, seed, wait, Runner(Terminal()), asked=True)
        print_lines([each.describe() for each in tried] or ["No pool is due for another fit."])
    if dry_run:
        return
    with read_store(db) as store:
        choices = choices_of(store)
    print_lines(
        f"{name}, pool {pool}: {choice.describe()}." for (pool, name), choice in choices.items()
    )
    if out is not None:
        with replacing(out) as partial:
            partial.write_text(to_toml(choices), encoding="utf-8")


def _require_replaceable(out: Path) -> None:
    """Refuse to replace anything but parameters, such as a store or a file of games."""
    from pipeline import ParamsFile

    fix = "Name another file, such as params.toml."
    if out.is_dir():
        raise InputError("this is a folder.", str(out), fix)
    if out.is_file() and out.stat().st_size:
        try:
            ParamsFile(str(out.absolute()))
        except InputError:
            cause = "this is no file of parameters, and would be replaced."
            raise InputError(cause, str(out), fix) from None

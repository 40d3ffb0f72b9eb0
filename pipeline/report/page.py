"""Fills the templates. Whatever is not marked as markup is shown as text."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ..evaluation.results import NEWCOMER_GAMES, REFERENCE, Evaluation
from ..evaluation.verdict import verdict_of
from ..records.escaping import printable
from ..records.summary import count
from ..records.time_keys import to_time
from .board import MOVER_DAYS
from .charts import COLOURS
from .content import Content
from .figures import MODELS

_LONGEST_TEXT = 600
MINUS, _MISSING = "\N{MINUS SIGN}", "\N{EN DASH}"


def as_html(content: Content) -> str:
    return _environment().get_template("report.html").render(content._asdict())


def as_markdown(evaluation: Evaluation, news: Sequence[str] = (), notice: str | None = None) -> str:
    """The verdict and the table of models."""
    template, verdict = _environment().get_template("verdict.md"), verdict_of(evaluation)
    return template.render(evaluation=evaluation, verdict=verdict, news=news, notice=notice)


@cache
def _environment() -> Environment:
    return environment_with()


def environment_with(*folders: Path) -> Environment:
    """Make an environment for the templates in these folders, which can use the report's."""
    environment = Environment(
        loader=FileSystemLoader([*folders, Path(__file__).with_name("templates")]),
        autoescape=lambda name: not (name or "").endswith(".md"),
        finalize=_as_text,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": _number,
        "count": count,
        "day": _day,
        "time": to_time,
        "along": _along,
        "literal": _literal,
    }
    environment.globals |= {
        "REFERENCE": REFERENCE,
        "MODELS": MODELS,
        "COLOURS": COLOURS,
        "NEWCOMER_GAMES": NEWCOMER_GAMES,
        "MOVER_DAYS": MOVER_DAYS,
    }
    return environment


def _as_text(value: object) -> object:
    if not isinstance(value, str) or isinstance(value, Markup):
        return value
    return printable(value[:_LONGEST_TEXT]) + "…" * (len(value) > _LONGEST_TEXT)


def _number(value: float | None, specification: str = ",") -> str:
    return _MISSING if value is None else format(value, specification).replace("-", MINUS)


def _day(time: datetime | None) -> str:
    return _MISSING if time is None else f"{time.day} {time:%b} {time.year}"


def _along(value: float, low: float, high: float) -> str:
    """How far a value is from `low` to `high`, as a CSS length."""
    return f"{(value - low) / (high - low) if high > low else 0.5:.1%}"


def _literal(text: str) -> str:
    """Text in which Markdown finds no markup, and no address to link."""
    return re.sub(r"([\\`*_{}\[\]<>#|~&!@$]|:(?=/)|(?<=www)\.)", r"\\\1", text)

"""A reading that the values suggest, and how far it can be trusted."""

from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

from ...options.read_options import ReadOptions
from ..layouts.columns import Columns
from ..layouts.layout import Column
from ..layouts.vocabulary import hints
from ..table import Settings

_RESULTS = {"score", "rank", "winner"}


class Confidence(IntEnum):
    """Only a sure reading is used without asking."""

    GUESS = 0  # nothing in the values says who won
    LIKELY = 1
    SURE = 2


class Proposal(NamedTuple):
    """Roles for columns, as `--columns` takes them, and any other settings that go with them."""

    roles: Mapping[str, Column | None]
    confidence: Confidence
    doubt: str = ""  # what the values leave open, as a sentence
    settings: Settings = {}  # noqa: RUF012


def beside_the_stated(proposal: Proposal, columns: Columns, options: ReadOptions) -> Proposal:
    """Put the roles among the settings, but for those that the user has already decided."""
    stated_result = any(_RESULTS & hints(role) for role, at in options.columns.items() if at)
    roles = {
        role: columns.spelled(column) if column else ""
        for role, column in proposal.roles.items()
        if role not in options.columns
        and (column is None or column in columns.free)
        and not (stated_result and _RESULTS & hints(role))
    }
    return proposal._replace(settings={"columns": roles} | proposal.settings)

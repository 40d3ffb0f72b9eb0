"""Ends a refusal with a command for the likeliest reading, which has been tried and works."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from ..errors import InputError
from ..options.read_options import ReadOptions
from .describing import result_in_words
from .questions import QuestionError, applied, as_arguments, as_command, chosen

_READINGS_TRIED = 8


class Suggestion(NamedTuple):
    """Options under which a source can be read."""

    options: ReadOptions
    games: pl.DataFrame  # the first that they give


class Suggester:
    """Tries a question's answers, and the answers to the questions that those lead to."""

    def __init__(self, first_games: Callable[[ReadOptions], pl.DataFrame]) -> None:
        self._first_games = first_games
        self._tried: list[ReadOptions] = []

    def find(self, error: QuestionError, options: ReadOptions) -> Suggestion | None:
        """Find the first answer that gives some games."""
        is_first = not self._tried
        self._tried += [options] * is_first
        for answer in error.answers:
            # A reading that has to put up with many faults is no likely one.
            if "max_rejects" in answer and not is_first and answer["max_rejects"] > 0.5:
                continue
            changed = applied(options, answer)
            if changed in self._tried or len(self._tried) > _READINGS_TRIED:
                continue
            self._tried.append(changed)
            try:
                if len(games := self._first_games(changed)):
                    return Suggestion(changed, games)
            except QuestionError as further:
                if found := self.find(further, changed):
                    return found
            except InputError:
                continue
        return None


def suggested(suggestion: Suggestion, source: str | None) -> str:
    """Write the lines that end a refusal. `source` is None for a table in memory."""
    games = suggestion.games
    first = games.filter(pl.col("ordinal") == pl.col("ordinal").min())
    reading = f"line {first['line'][0]} as {result_in_words(first)}"
    settings = chosen(suggestion.options)
    if source is None:
        return f"These arguments read {reading}. If that is right, pass:\n{as_arguments(settings)}"
    return f"This command reads {reading}. If that is right, run:\n{as_command(source, settings)}"

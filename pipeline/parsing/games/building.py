"""Turns chunks of rows into batches of the game table."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from ...options.read_options import ReadOptions
from ...records.game_table import BATCH_ROWS, GAME_SCHEMA, LABEL, NUMBER
from ..layouts.layout import Layout
from ..layouts.outcomes import NOT_PLAYED, SUMMARIES
from ..limits import check_game_size
from ..scratch import Scratch
from ..table import DAMAGE, LINE, MARK, RECORD, UNRATED, Table
from ..values.calendar import DAY
from ..values.dates import date_order, instants
from ..values.numbers import Parsed
from ..values.text import as_text, keys, names, tidy
from .awaited import awaited_listings
from .cells import Cells
from .context_values import context_of_rows
from .faults import Faults
from .forms import Forms
from .gathering import ORDINAL, key_columns, key_names, whole_games
from .long_participants import long_participants
from .results import derive_ranks
from .runs import Array, Runs, changes
from .wide_participants import wide_participants

_UNDATED = np.iinfo(np.int64).min
_LONGEST_GAME = 7 * DAY


class Built(NamedTuple):
    """What one chunk of rows gave."""

    games: pl.DataFrame
    rejects: pl.DataFrame  # with a column `faulty`
    total: int  # the games in both together
    namesakes: set[tuple[str, str]]  # names that differ only in case, and that meet in a game


class Builder:
    """Builds the games of one table."""

    def __init__(self, table: Table, layout: Layout, forms: Forms, options: ReadOptions) -> None:
        self._table, self._layout, self._forms, self._options = table, layout, forms, options
        self._latest: int | None = None

    def batches(self, scratch: Scratch) -> Iterator[Built]:
        """Build the games, a chunk at a time."""
        layout = self._layout
        participants_in_row = sum(len(side.members) or 1 for side in layout.sides)
        participants_in_row *= 10 if layout.separator else 1
        for rows in whole_games(self._table, layout, scratch):
            rows = self._with_repeats_marked(rows)
            for part in (
                rows.iter_slices(BATCH_ROWS // participants_in_row) if layout.sides else [rows]
            ):
                yield self._batch(part)

    def _with_repeats_marked(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Where one record is a whole game, a later record with its id is a correction."""
        if not self._layout.key or not (self._layout.sides or self._table.nested):
            return rows
        key = key_names(self._layout, self._table)
        same_id = Runs(changes(rows, key))
        record = rows[RECORD if self._table.nested else ORDINAL].to_numpy()
        last = same_id.spread(same_id.starts + same_id.sizes - 1)
        replaced = pl.Series(record != record[last]) & rows[key[-1]].is_not_null()
        if self._layout.mirrored or not replaced.any():
            return rows.filter(~replaced)
        content = rows.select(
            sorted({str(c.position) for _, c in self._layout.assignments()})
        ).hash_rows()
        return rows.with_columns(
            is_copy=content == content.gather(last),
            replaced_by=rows[LINE].gather(last).set(~replaced, None),
        )

    def _batch(self, rows: pl.DataFrame) -> Built:
        layout, options = self._layout, self._options
        if layout.sides:
            games = Runs(np.ones(len(rows), bool))
        else:
            key = [RECORD] if self._table.nested else key_names(layout, self._table)
            games = Runs(changes(rows, key))
        faults = Faults(rows, games)
        cells = Cells(rows, faults, self._forms.decimal)
        if DAMAGE in rows.columns:
            faults.note(rows[DAMAGE].is_not_null(), "{}", rows[DAMAGE])
        if UNRATED in rows.columns:
            faults.note(rows[UNRATED].is_not_null(), "{}", rows[UNRATED], kind="no game")
        if "replaced_by" in rows.columns:
            reason = (
                "line " + rows["replaced_by"].cast(pl.String) + " has the same id, and replaces it"
            )
            faults.note(reason.is_not_null() & ~rows["is_copy"], "{}", reason, kind="replaced")
            faults.note(reason.is_not_null(), "{}", reason, kind="repeated")
        if not layout.sides and layout.key:
            nameless = rows[f"key{layout.key[-1].position}"].is_null()
            faults.note(nameless, "the game has no id")
            if not nameless.any() or games.largest > BATCH_ROWS:
                check_game_size(games.largest, rows[LINE][int(games.starts[games.sizes.argmax()])])
        _note_unplayed(cells, layout)
        participants = (
            wide_participants(cells, layout) if layout.sides else long_participants(cells, layout)
        )
        if not layout.sides:
            participants = context_of_rows(cells, layout, participants)
        if layout.directory:
            named = participants["player"].replace(*self._names)
            participants = participants.with_columns(player=named)
        participants = derive_ranks(participants, faults, layout, options.case_sensitive)
        about_games = self._about_games(cells, games)
        game, fixtures = games.index[participants["row"].to_numpy()], None
        if faults.rejected.any():
            if (awaited := faults.awaited[game]).any():
                listed = self._complete(participants.filter(awaited), about_games, game[awaited])
                fixtures = self._fixtures(listed, game[awaited], rows, games)
            kept = ~faults.rejected[game]
            participants, game = participants.filter(kept), game[kept]
        played = self._complete(participants, about_games, game)
        return Built(played, faults.rejects(fixtures), len(games), faults.namesakes)

    def _fixtures(
        self, listed: pl.DataFrame, game: Array, rows: pl.DataFrame, games: Runs
    ) -> pl.DataFrame:
        """Describe the games that wait for a result. A word such as TBD leaves the date open."""
        first_rows = rows[games.starts[game]]
        replaced = first_rows.get_column("replaced_by", default=pl.Series([None] * len(game)))
        listed = listed.with_columns(game=game, replaced=replaced.is_not_null())
        if "played_at" in self._layout.roles:
            written = as_text(self._layout.roles["played_at"].of(first_rows)).str.strip_chars()
            is_open = self._instants(first_rows).values.is_null() & (written.fill_null("") != "")
            listed = listed.with_columns(listed["played_at"].set(is_open, None))
        return awaited_listings(listed, self._options.case_sensitive)

    @cached_property
    def _names(self) -> tuple[pl.Series, pl.Series]:
        """The players' ids, and their names."""
        names = self._layout.directory.names if self._layout.directory else {}
        return pl.Series(names.keys(), dtype=pl.String), pl.Series(names.values(), dtype=pl.String)

    def _about_games(self, cells: Cells, games: Runs) -> dict[str, pl.Series]:
        """One value for each game."""
        rows, roles = cells.rows, self._layout.roles
        starts = pl.Series(games.starts).cast(pl.UInt32)
        about = {name: rows[name].gather(starts) for name in (ORDINAL, LINE, MARK) if name in rows}
        if column := roles.get("game_id"):
            ids = cells.within_limit(rows[f"key{column.position}"], column)
            cells.faults.note(ids.is_null(), "the game has no id")
            about["game_id"] = ids.gather(starts)
        if "played_at" in roles:
            about["played_at"] = self._times(cells, games)
        for role in ("pool", "mode", "variant"):
            if column := roles.get(role):
                tidied = column in key_columns(self._layout)
                labels = rows[f"key{column.position}"] if tidied else cells.names(column)
                about[role] = _shared_label(labels, role, cells, games)
        return about

    def _instants(self, rows: pl.DataFrame) -> Parsed:
        roles, form = self._layout.roles, self._forms.dates
        written = roles["played_at"].of(rows)
        if "month" in roles:
            day = names(roles["day"].of(rows)) if "day" in roles else "1"
            written = names(written) + "-" + names(roles["month"].of(rows)) + "-" + day
        return instants(written, form, roles["time"].of(rows) if "time" in roles else None)

    @cached_property
    def _earliest(self) -> int | None:
        """The first time in the source, which serves the undated games above it."""
        for rows in self._table.chunks([column.position for column in self._layout.roles.values()]):
            if len(times := self._instants(rows).values.drop_nulls()):
                return int(times.to_physical()[0])
        return None

    def _times(self, cells: Cells, games: Runs) -> pl.Series:
        column = self._layout.roles["played_at"]
        written = column.of(cells.rows)
        times, wrong = self._instants(cells.rows)
        if wrong.any() and not self._options.dates and self._forms.dates.order:
            # A late row in the other order casts doubt on all the rows before it.
            date_order(column.header, [pl.concat([column.of(self._table.sample), written])])
        cells.refuse(wrong, column, "is not a date")
        moments = times.to_physical().fill_null(_UNDATED).to_numpy()
        latest = games.reduce(np.maximum, moments)
        if games.largest > 1:
            early = (games.spread(latest) - moments > _LONGEST_GAME) & (moments != _UNDATED)
            cells.faults.note(early, "the rows of the game are more than a week apart")
        dated = pl.Series(latest)
        if (latest == _UNDATED).any():
            dated = dated.set(dated == _UNDATED, None).forward_fill()
            if dated.has_nulls():
                above = self._earliest if self._latest is None else self._latest
                dated = dated.fill_null(pl.lit(above, pl.Int64))
        self._latest = dated[-1]
        return dated.cast(pl.Datetime("us"))

    def _complete(
        self, participants: pl.DataFrame, about_games: dict[str, pl.Series], game: Array
    ) -> pl.DataFrame:
        """Make rows of the game table of participants, each of whom is in a `game`."""
        options, index = self._options, pl.Series(game).cast(pl.UInt32)
        participants = participants.with_columns(
            v.gather(index).alias(k) for k, v in about_games.items()
        )
        defaults = {"home": False, "dnf": False, "weight": 1.0}
        defaults |= {"lower_is_better": self._layout.lower_is_better}
        labels = {"mode": options.mode, "pool": options.pool}
        values = defaults | {role: tidy(label or "") or None for role, label in labels.items()}
        columns = []
        for name, kind in GAME_SCHEMA.items():
            default = pl.lit(values.get(name), kind)
            if name not in participants.columns:
                columns.append(default.alias(name))
            else:
                given = pl.col(name).cast(kind)
                columns.append(given if values.get(name) is None else given.fill_null(default))
        context = [kind + each.name for each in self._layout.context for kind in (LABEL, NUMBER)]
        return participants.with_columns(columns).select(*GAME_SCHEMA.names(), *context)


def _note_unplayed(cells: Cells, layout: Layout) -> None:
    if column := layout.roles.get("status"):
        status = cells.keywords(column)
        cells.faults.not_played(status.is_in(NOT_PLAYED), status)
        cells.faults.note(status.is_in(SUMMARIES), "not a game: {}", status, kind="no game")
    if column := layout.roles.get("finished"):
        cells.faults.note(~cells.flags(column), "not finished", kind="awaited")


def _shared_label(labels: pl.Series, role: str, cells: Cells, games: Runs) -> pl.Series:
    """The label that a game's rows share, which some of them may leave out."""
    position = np.where(labels.is_null().to_numpy(), len(labels) - 1, np.arange(len(labels)))
    first = np.minimum(games.reduce(np.minimum, position), games.starts + games.sizes - 1)
    shared = labels.gather(first)
    if games.largest > 1:
        differs = labels != shared.gather(games.index)
        if differs.any():
            differs = keys(labels) != keys(shared).gather(games.index)
        cells.faults.note(differs, f"the rows of the game differ in {role}: {{}}", labels)
    return shared

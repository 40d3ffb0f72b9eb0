"""All that a `Rater` knows, by code: the model, its state, and who has played how often."""

import math
from array import array
from typing import NamedTuple

from ..clock import present_of
from ..components import are_linked
from ..games import NO_CONTEXT, Floats
from ..model import Model, Prepared, State
from .labels import Context, columns_of, encoded
from .names import LineUp, Name, Names, clean
from .one_game import OneGame
from .saving import Saved
from .skill import Skill, as_skills
from .standings import present_skills

_Size = tuple[int, int, int]  # teams, participants, and the width of the context
_DUEL = 2, 2, 0
_MOST_SIZES = 64  # of game, for which arrays are kept
_LARGEST_KEPT = 200  # participants


class Setting(NamedTuple):
    """What a ledger would be with room for one more game, and that game's codes."""

    model: Model
    state: State
    modes: dict[str, int]
    variants: dict[str, int]
    new_labels: dict[str, int]
    mode: int
    variant: int
    context: Floats


class Ledger:
    """It takes no lock and checks no argument: that is the `Rater`'s part."""

    def __init__(self, saved: Saved) -> None:
        self.names = Names(saved.players, saved.case_sensitive, saved.aliases)
        self.model = saved.model
        self._modes = {name: code for code, name in enumerate(saved.modes)}
        self._variants = {name: code for code, name in enumerate(saved.variants)}
        self._labels = {name: code for code, name in enumerate(saved.labels)}
        # There is always a row past the last player's, which stands for any newcomer.
        self.games = array("q", [*saved.games, 0])
        self.last_days = array("d", [*saved.last_days, math.nan])
        sizes = len(self._variants), len(self._labels)
        self._take_state(self.model.grow(saved.state, len(self.games), saved.modes, *sizes))

    def saved(self, codes: list[int] | None = None) -> Saved:
        """Return everything as it is, or a copy that has only these players."""
        known, state = self.names, self.state
        labels = list(self._modes), list(self._variants), list(self._labels)
        naming = known.case_sensitive, known.aliases
        if codes is None:
            counts = self.games[:-1], self.last_days[:-1]
            return Saved(self.model, state, known.names, *labels, *naming, *counts)
        state = state._replace(players=state.players[codes]).copy()
        games, days = [self.games[c] for c in codes], [self.last_days[c] for c in codes]
        names = [known.names[code] for code in codes]
        return Saved(self.model, state, names, *labels, *naming, games, days)

    def setting(
        self,
        mode: str | None,
        variant: str | None,
        players: int,
        context: Context | None = None,
        line_up: LineUp | None = None,
    ) -> Setting:
        """Make room for these, and code them. Nothing is kept, so that a forecast or a refused game
        leaves no trace. Only a game that is observed, and so has `players`, can add a column."""
        if mode is variant is None and not context and players < self._rows:
            return self._plain
        model, state, values, labels = self.model, self.state, NO_CONTEXT, dict[str, int]()
        modes, mode_code = _with_label(self._modes, mode, "The mode")
        variants, variant_code = _with_label(self._variants, variant, "The variant")
        if context and line_up:
            new = [name for name in columns_of(context) if name not in model.context]
            model = model.with_context([*model.context, *new]) if new and players else model
            values, labels = encoded(
                context, self.names, line_up, model.context, self._labels, self._has_numbers
            )
        rows, codes = self._rows, len(self._labels) + len(labels)
        is_new = model is not self.model or modes is not self._modes or labels
        if players >= rows or is_new or variants is not self._variants:
            rows = 2 * players if players >= rows else rows
            state = model.grow(state, rows, list(modes), len(variants), codes)
        return Setting(model, state, modes, variants, labels, mode_code, variant_code, values)

    def adopt(self, setting: Setting) -> None:
        """Keep the room and the codes of a setting."""
        if setting.state is not self.state:
            self.model, _, self._modes, self._variants = setting[:4]
            self._labels |= setting.new_labels
            self._take_state(setting.state)

    def prepared(
        self, setting: Setting, line_up: LineUp, codes: list[int], day: float, home: list[bool]
    ) -> tuple[OneGame, Prepared]:
        """Return a game's arrays with all but its result, and the model's calls on them. Both hold
        only until the next game."""
        model, state, _, _, _, mode, variant, context = setting
        size = len(home), len(codes), 0 if context is NO_CONTEXT else context.shape[1]
        kept = self._kept.get(size) if state is self.state else None
        if kept is None:
            if state is self.state and size[1] <= _LARGEST_KEPT and len(self._kept) < _MOST_SIZES:
                kept = self._keep(size)
            else:  # the model's own preparation would not pay
                game = OneGame(*size)
                kept = game, Model.prepared(model, state, game.games)
        kept[0].set_line_up(day, mode, variant, *line_up.participant_start, *codes, *home)
        if size[2]:
            kept[0].games.context[:] = context
        return kept

    def forecast_duel(self, first: str, second: str) -> tuple[Floats, bool]:
        """Forecast a game of two known players, at the present and with nothing else said of it.
        Also return whether they are linked."""
        state, codes = self.state, self.names.codes
        game, calls = self._kept.get(_DUEL) or self._keep(_DUEL)
        day = present_of(state.clock)
        game.set_line_up(day, 0, 0, 0, 1, 2, codes[first], codes[second], False, False)
        return calls.forecast(), are_linked(state.links, state.players, game.games.player)

    def codes(self, keys: list[str]) -> list[int]:
        """Return the players' codes. All newcomers share the row after the last player's."""
        codes = self.names.codes
        return [codes.get(key, len(codes)) for key in keys]

    def codes_with_newcomers(self, keys: list[str]) -> tuple[list[int], int]:
        """Return the codes, with the next free ones for newcomers, and the count of players."""
        codes = self.codes(keys)
        seen = newcomer = len(self.names.names)
        if newcomer in codes:
            for participant, code in enumerate(codes):
                if code == newcomer:
                    codes[participant], seen = seen, seen + 1
        return codes, seen

    def enrol(self, line_up: LineUp) -> None:
        """Add a game's newcomers, in the order of `codes_with_newcomers`."""
        spelling = {self.names.key(name): name for team in line_up.given for name in team}
        for key in line_up.keys:
            if key not in self.names.codes:
                self.add(spelling[key])

    def add(self, player: Name) -> None:
        self.games.append(0)
        self.last_days.append(math.nan)
        self.names.add(player)

    def count_game(self, codes: list[int], day: float) -> list[int]:
        """Count a game for its players, and return how many each has now had."""
        games, last_days, counts = self.games, self.last_days, []
        for code in codes:
            games[code] = count = games[code] + 1
            counts.append(count)
            if not day < last_days[code]:
                last_days[code] = day
        return counts

    def skills(self, keys: list[str], at_present: bool = False) -> list[Skill]:
        model, codes = self.model, self.codes(keys)
        state = self.state._replace(players=self.state.players[codes])
        moments = present_skills(model, state) if at_present else model.skills(state)
        return as_skills(model, state, moments, [self.games[code] for code in codes])

    def _take_state(self, state: State) -> None:
        self.state, self._rows = state, len(state.players)
        self._plain = Setting(self.model, state, self._modes, self._variants, {}, 0, 0, NO_CONTEXT)
        self._kept: dict[_Size, tuple[OneGame, Prepared]] = {}

    def _keep(self, size: _Size) -> tuple[OneGame, Prepared]:
        game = OneGame(*size)
        self._kept[size] = game, self.model.prepared(self.state, game.games)
        return self._kept[size]

    def _has_numbers(self, column: int) -> bool:
        return column < len(self.model.context) and self.model.has_numbers(self.state, column)


def _with_label(codes: dict[str, int], label: str | None, what: str) -> tuple[dict[str, int], int]:
    if label is None:
        return codes, 0
    label = clean(label, what)
    return (codes, codes[label]) if label in codes else ({**codes, label: len(codes)}, len(codes))

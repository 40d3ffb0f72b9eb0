"""Chooses how to read a source: by its headers, or else by its values, or else by asking."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from ..errors import InputError
from ..options.read_options import ReadOptions
from .audit import Doubt, audit
from .inference import Confidence, Proposal, proposals
from .layouts import views
from .layouts.columns import ASKED, UnrecognisedError
from .questions import applied, combined, question
from .scratch import Scratch
from .table import Settings, Table
from .trial import Trial, refuse_uncalculated, try_reading

_TABLES_INFERRED = 4
_PROPOSALS_TRIED = 3


@dataclass
class Choice:
    """The reading that is used."""

    trial: Trial
    warnings: list[str]
    others: list[Settings] = field(default_factory=list)  # to offer if it has too many faults


@dataclass
class _Offer:
    """A proposal, and the table that it is about."""

    table: Table
    proposal: Proposal
    answer: Settings  # all that a user would have to state


def choose(tables: Iterable[Table], options: ReadOptions, name: str, scratch: Scratch) -> Choice:
    """Find the first reading that passes its audit. Raises `QuestionError` if there is none."""
    return _Chooser(options, name, scratch).choose(tables)


class _Chooser:
    """Goes through a source's tables, a tier at a time, and keeps what it may have to ask."""

    def __init__(self, options: ReadOptions, name: str, scratch: Scratch) -> None:
        self._options, self._name, self._scratch = options, name, scratch
        self._first: Table | None = None
        self._nearest: tuple[UnrecognisedError, Table] | None = None
        self._offers: list[_Offer] = []
        self._faulty: Choice | None = None

    def choose(self, tables: Iterable[Table]) -> Choice:
        tier: list[Table] = []
        for table in filter(lambda table: table.headers or table.sample.height, tables):
            self._first = self._first or table
            if tier and table.tier != tier[0].tier:
                if choice := self._by_values(tier):
                    return choice
                tier = []
                if any(offer.proposal.confidence > Confidence.GUESS for offer in self._offers):
                    break
            if choice := self._by_headers(table):
                return choice
            tier.append(table)
        return self._by_values(tier) or self._faulty or self._refuse()

    def _by_headers(self, table: Table) -> Choice | None:
        try:
            trial = self._try(table, self._options)
        except UnrecognisedError as error:
            if self._nearest is None or error.nearness > self._nearest[0].nearness:
                self._nearest = error, table
            return None
        doubts = audit(trial, self._options)
        if not doubts:
            return Choice(trial, trial.layout.warnings)
        offers = self._offered(table)
        sure = [o.proposal.settings for o in offers if o.proposal.confidence == Confidence.SURE]
        remedies = [doubt.remedy for doubt in doubts if doubt.remedy]
        if better := self._better(table, trial, [*sure[:_PROPOSALS_TRIED], *remedies]):
            return better
        others = [offer.answer for offer in offers if offer.proposal.confidence > Confidence.GUESS]
        if stop := next((doubt for doubt in doubts if doubt.stops), None):
            answers = [*others, *stop.answers] if _is_about_columns(stop) else [*stop.answers]
            raise question(stop.cause, "", stop.fix, answers)
        choice = Choice(trial, [*trial.layout.warnings, *_warnings(doubts)], others)
        if _fault_share(trial) <= max(self._options.max_rejects, 0.5) or self._options.columns:
            return choice
        self._faulty = self._faulty or choice  # another sheet or table may do better
        return None

    def _better(self, table: Table, trial: Trial, candidates: list[Settings]) -> Choice | None:
        """Find among these settings another reading that gives games, and raises no doubt."""
        for settings in candidates:
            with suppress(InputError):
                other = self._try(table, applied(self._options, settings))
                has_games = other.first is not None and len(other.first.games) > 0
                is_new = other.description != trial.description
                if has_games and is_new and not audit(other, self._options):
                    return _found_by_values(other)
        return None

    def _by_values(self, tier: list[Table]) -> Choice | None:
        offers = [offer for table in tier[:_TABLES_INFERRED] for offer in self._offered(table)]
        # Where the headers gave a layout and a question about it, the question stands.
        is_asked = self._nearest is not None and self._nearest[0].nearness >= ASKED
        sure = [offer for offer in offers if offer.proposal.confidence == Confidence.SURE]
        for number, offer in enumerate([] if is_asked else sure[:_PROPOSALS_TRIED]):
            try:
                trial = self._try(offer.table, applied(self._options, offer.proposal.settings))
            except UnrecognisedError:
                continue
            doubts = audit(trial, self._options)
            remedies = [combined(offer.proposal.settings, d.remedy) for d in doubts if d.remedy]
            if better := self._better(offer.table, trial, remedies):
                return better
            if stop := next((doubt for doubt in doubts if doubt.stops), None):
                answers = [combined(offer.answer, answer) for answer in stop.answers]
                raise question(stop.cause, "", stop.fix, answers)
            # A second choice is not taken without asking if it needs a warning too.
            is_poor = number > 0 and any(doubt.cause for doubt in doubts)
            if _fault_share(trial) <= self._options.max_rejects and not is_poor:
                return _found_by_values(trial, doubts)
        self._offers += offers
        return None

    def _try(self, table: Table, options: ReadOptions) -> Trial:
        """Read the first view of a table that has a layout."""
        failures = []
        for view in views(table, options):
            try:
                return try_reading(view, options, self._name, self._scratch)
            except UnrecognisedError as error:
                failures.append(error)
        raise max(failures, key=lambda error: error.nearness)

    def _offered(self, table: Table) -> list[_Offer]:
        found: list[Proposal] = []
        for view in views(table, self._options) if table.headers and not table.implied else ():
            with suppress(UnrecognisedError):
                found += proposals(view, self._options)
        found.sort(key=lambda proposal: -proposal.confidence)
        return [_Offer(table, p, combined(self._selector(table), p.settings)) for p in found]

    def _selector(self, table: Table) -> Settings:
        """The settings that pick a table, but for those that would be picked anyway."""
        usual = self._first.selector if self._first else {}
        return {
            name: value
            for name, value in table.selector.items()
            if value != usual.get(name) or value == 0 or name == "table"
        }

    def _refuse(self) -> Choice:
        if self._nearest is None or self._first is None:
            raise InputError("it is empty.")
        error, table = self._nearest
        refuse_uncalculated(table, list(range(len(table.headers))))
        offers = sorted(self._offers, key=lambda offer: -offer.proposal.confidence)
        answers = [combined(self._selector(table), answer) for answer in error.answers]
        if error.nearness < ASKED:
            answers += [offer.answer for offer in offers]
            if offers and offers[0].proposal.doubt:
                fix = (
                    "Say what the columns hold with --columns.ROLE: "
                    "docs/reference/input.md has the roles."
                )
                asked = question(offers[0].proposal.doubt, "", fix, answers)
                asked.otherwise = error
                raise asked
        raise question(error.cause, error.place, error.fix, answers)


def _is_about_columns(doubt: Doubt) -> bool:
    return all("columns" in answer for answer in doubt.answers)


def _fault_share(trial: Trial) -> float:
    return int(trial.first.rejects["faulty"].sum()) / trial.first.total if trial.first else 0.0


def _found_by_values(trial: Trial, doubts: Iterable[Doubt] = ()) -> Choice:
    trial.description += "; roles told from the values"
    return Choice(trial, [*trial.layout.warnings, *_warnings(doubts)])


def _warnings(doubts: Iterable[Doubt]) -> Iterator[str]:
    return (f"{doubt.cause} {doubt.fix}".strip() for doubt in doubts if doubt.cause)

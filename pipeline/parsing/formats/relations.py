"""Sources that hold several tables, which refer to each other's rows by id."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, islice
from typing import Any

from ...errors import InputError
from ...options.read_options import ReadOptions
from .. import limits
from ..layouts.vocabulary import FAMILY_NAMES, GIVEN_NAMES, ROLES, header_key, header_words
from ..quoting import listed, quoted
from ..scratch import Scratch
from ..table import Directory, Table
from ..values.text import is_value, keyword, tidy
from .nested import Record, record_tables
from .spool import Row, text_of

_GAMES = ("game", "match", "play", "result", "race", "round", "battle", "bout", "fixture", "heat")
_ID_WORDS = ("id", "ids", "ref", "uuid", "key", "fk")
_NAMES = ("name", "fullname", "displayname", "nickname", *ROLES["player"], *ROLES["team"])
_JOIN_DEPTH = 3


@dataclass
class Relation:
    """One table of a database, or one list of a document."""

    name: str
    fields: Sequence[str]
    size: int
    records: Callable[[], Iterator[Record]]
    key: str | None = None  # the declared field by which others refer to a row
    references: Mapping[str, str] = field(default_factory=dict)  # the declared table, by field

    @cached_property
    def noun(self) -> str:
        """What one row is: `match` in a table `league_matches`."""
        last = (header_words(self.name) or [""])[-1]
        return last[:-2] if last.endswith(("ches", "shes")) else last.removesuffix("s")

    @cached_property
    def id_field(self) -> str | None:
        """The field that holds a row's id."""
        usual = self.key or self._field("id", f"{self.noun}id", f"id{self.noun}", "uuid", "key")
        return usual or self._leading_id()

    def _leading_id(self) -> str | None:
        """Give a first field such as `uid` or `person_id`, if it tells rows with names apart."""
        if not (self._field(*_NAMES) and header_key(first := self.fields[0]).endswith("id")):
            return None
        rows = [r.value for r in islice(self.records(), 1000) if isinstance(r.value, dict)]
        return first if len({text_of(row.get(first)) for row in rows}) == len(rows) else None

    @cached_property
    def name_fields(self) -> list[str]:
        """The fields that make up a row's name."""
        whole = self._field(f"{self.noun}name", *_NAMES, self.noun)
        parts = [self._field(*GIVEN_NAMES), self._field(*FAMILY_NAMES)]
        found = [whole] if whole else [part for part in parts if part]
        return [name for name in found if name != self.id_field] or self._only_words()

    def _only_words(self) -> list[str]:
        """Give the one field beside the id, if it has other words in each row, as names do."""
        others = [name for name in self.fields if name != self.id_field]
        if len(others) != 1 or not self.id_field:
            return []
        rows = [r.value for r in islice(self.records(), 1000) if isinstance(r.value, dict)]
        cells = [row.get(others[0]) for row in rows]
        words = {cell for cell in cells if isinstance(cell, str) and not is_value(cell)}
        return others if len(words) == len(rows) else []

    @cached_property
    def rows(self) -> dict[str | None, Row]:
        """The rows by id."""
        if self.size > limits.REFERENCED_ROWS:
            limit = f"the limit of {limits.REFERENCED_ROWS:,} for a table that others refer to"
            raise InputError(f"{quoted(self.name)} has more rows than {limit}.", fix=_JOIN_IT)
        values = (record.value for record in self.records())
        return {text_of(row.get(self.id_field)): row for row in values if isinstance(row, dict)}

    def _field(self, *keys: str) -> str | None:
        by_key = {header_key(name): name for name in reversed(self.fields)}
        return next((by_key[key] for key in keys if key in by_key), None)


_JOIN_IT = "Join the tables yourself, and pass the result."


def relation_tables(
    form: str, relations: list[Relation], options: ReadOptions, scratch: Scratch
) -> Iterator[Table]:
    """Offer each table, or the chosen one, joined with those that it refers to."""
    filled = [relation for relation in relations if relation.size]
    ordered = sorted(filled, key=lambda r: (r.noun not in _GAMES, bool(r.name_fields), -r.size))
    if options.table is not None:
        ordered = [_chosen(relations, options.table)]
    ordered = ordered[: limits.TABLES_TRIED]
    views = [_views(form, relation, filled, options, scratch) for relation in ordered]
    # Tables with names such as `games` and `results` are tried together, and before any other.
    for own in views[: sum(relation.noun in _GAMES for relation in ordered)]:
        yield next(own)
    for tier, table in enumerate(chain(*views), 1):
        yield replace(table, tier=tier)


def _views(
    form: str, relation: Relation, others: list[Relation], options: ReadOptions, scratch: Scratch
) -> Iterator[Table]:
    shown = f"{form}, table {quoted(relation.name)}"
    alike = [other.name for other in others if other is not relation and _alike(other, relation)]
    if alike and options.table is None:
        shown += f" (not {listed(alike, 5)}: choose with --table)"
    for table in record_tables(shown, partial(_joined_records, relation, others), options, scratch):
        selector = table.selector | {"table": relation.name}
        yield replace(table, selector=selector, directories=_directories(table, relation, others))


def unique_names(names: Mapping[str | None, str | None]) -> dict[str, str]:
    """Tidy names by id, with the id after any name that several share."""
    tidied = {key: tidy(name) for key, name in names.items() if key and name and tidy(name)}
    counts = Counter(map(keyword, tidied.values()))
    return {
        key: name if counts[keyword(name)] == 1 else f"{name} ({tidy(key)})"
        for key, name in tidied.items()
    }


def _chosen(relations: list[Relation], wanted: str) -> Relation:
    for same in (str, keyword):
        for relation in relations:
            if same(relation.name) == same(wanted):
                return relation
    names = listed(relation.name for relation in relations)
    raise InputError(f"there is no table {quoted(wanted)}.", fix=f"The tables are {names}.")


def _alike(one: Relation, other: Relation) -> bool:
    return len(set(one.fields) & set(other.fields)) >= 0.7 * len({*one.fields, *other.fields})


def _target(name: str, owner: Relation, relations: list[Relation]) -> Relation | None:
    """Find the table that a field refers to: as declared, or as `match_id` refers to `matches`."""
    others = [other for other in relations if other is not owner and other.id_field]
    if declared := owner.references.get(name):
        return next((other for other in others if keyword(other.name) == keyword(declared)), None)
    words = [word.removesuffix("s") for word in header_words(name)]
    if not set(words) & set(_ID_WORDS):
        return None
    by_key = (o for o in others if o.id_field == name != owner.id_field and len(words) > 1)
    return next(chain((other for other in others if other.noun in words), by_key), None)


def _joined_records(relation: Relation, relations: list[Relation]) -> Iterator[Record]:
    join = _joiner(relation, relations, _JOIN_DEPTH)
    for record in relation.records():
        is_row = isinstance(record.value, dict)
        yield record._replace(value=join(record.value)) if is_row else record


def _joiner(relation: Relation, relations: list[Relation], depth: int) -> Callable[[Row], Row]:
    """Make the function that adds to a row the fields of the games and line-ups it refers to.

    Tables of names are left out, since their other fields are totals and no part of a game.
    """
    targets = {name: _target(name, relation, relations) for name in relation.fields if depth}
    uses = Counter(target.name for target in targets.values() if target)
    parents = []
    for name, target in islice(((n, t) for n, t in targets.items() if t), limits.JOINS):
        if target.noun in _GAMES or not target.name_fields:
            stem = " ".join(word for word in header_words(name) if word not in _ID_WORDS)
            join = _joiner(target, [r for r in relations if r is not relation], depth - 1)
            parents.append((name, target, stem, uses[target.name] > 1, join))

    def joined(row: Row) -> Row:
        added: Row = {}
        for name, target, stem, is_one_of_several, join in parents:
            parent: dict[str, Any] = join(target.rows.get(text_of(row.get(name)) or "") or {})
            for header, value in parent.items():
                if header != target.id_field and not isinstance(value, list | dict):
                    prefixed = is_one_of_several or header in target.name_fields
                    added[f"{stem} {header}" if prefixed else header] = value
        return row | {header: value for header, value in added.items() if header not in row}

    return joined


def _directories(table: Table, relation: Relation, relations: list[Relation]) -> list[Directory]:
    found = []
    for other in relations:
        if other is relation or not (other.id_field and other.name_fields) or other.noun in _GAMES:
            continue
        names = {
            key: " ".join(text_of(row.get(name)) or "" for name in other.name_fields)
            for key, row in other.rows.items()
        }
        referrers = [h for h in table.headers if _target(h, relation, relations) is other]
        found.append(Directory(other.name, unique_names(names), frozenset(referrers)))
    return found

"""Finds the columns' roles from their values, with headers only as a hint.

What comes out is the settings that a user would have given. A sure proposal is read at once, and
any other is offered as a command, so that there is one way from roles to games.
"""

from ...options.read_options import ReadOptions
from ..layouts.columns import Columns
from ..layouts.vocabulary import is_known_header
from ..table import Table
from ..values.text import keyword
from .lists import list_proposals, sheet_proposals
from .long import long_proposals
from .profiles import Profile, profile_columns
from .proposal import Confidence, Proposal, beside_the_stated
from .wide import wide_proposals

__all__ = ["Confidence", "Proposal", "proposals"]


def proposals(table: Table, options: ReadOptions) -> list[Proposal]:
    """List the readings that the values allow, the likeliest first."""
    if options.score_sheet or not table.sample.height:
        return []
    columns = Columns(table, options.columns)
    profiles = profile_columns(columns)
    if any(_is_among_its_cells(profile) for profile in profiles):
        return []
    found = [*long_proposals(columns, profiles)]
    if not table.nested:
        found += list_proposals(profiles)
        if not any(_is_box_score(proposal, columns) for proposal in found):
            found += wide_proposals(columns, profiles)
        found += sheet_proposals(profiles)
    # Among guesses, two columns of names are likelier to be the players than any one column is.
    found.sort(
        key=lambda p: (-p.confidence, p.confidence == Confidence.GUESS and "player" in p.roles)
    )
    return [beside_the_stated(proposal, columns, options) for proposal in found]


def _is_among_its_cells(profile: Profile) -> bool:
    """Whether a header is a value of its column, which shows that its row is no header."""
    header = profile.column.header
    return (
        profile.kind == "text"
        and keyword(header) in profile.distinct
        and not is_known_header(header)
    )


def _is_box_score(proposal: Proposal, columns: Columns) -> bool:
    """Whether a team and its opponents stand in a row for each player, so that no row is a game."""
    teams = [column for role in ("team", "opposing_team") if (column := proposal.roles.get(role))]
    if len(teams) < 2 or proposal.confidence == Confidence.GUESS:
        return False
    meetings = columns.frame(teams).hash_rows()
    return len(meetings.rle()) < 0.6 * len(meetings)

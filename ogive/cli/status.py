"""`ogive status`."""

import sys
from datetime import UTC, datetime
from typing import Annotated, Literal

from cyclopts import Parameter

from pipeline import DEFAULT_STORE, AlertSettings

from .options import Db
from .output import print_lines, to_json

_TIMES = {
    "last_played_at": "The latest game was played",
    "last_added_at": "Games last came",
    "last_evaluated_at": "The models were last evaluated",
}


def status(
    *,
    db: Db = DEFAULT_STORE,
    quiet_after: Annotated[
        float | None, Parameter(help="Seconds with no new game after which a source is quiet.")
    ] = None,
    format: Annotated[Literal["table", "json"], Parameter(help="How to print it.")] = "table",
) -> None:
    """Show how fresh the store is and what needs a person. Exit status 1 if anything does."""
    from pipeline import count, duration, health_of

    freshness, watchers, problems = health_of(
        db, AlertSettings(quiet_after=quiet_after).quiet_after
    )
    if format == "json":
        running = [{"command": w.command, "host": w.host, "pid": w.pid} for w in watchers]
        listed = [problem._asdict() for problem in problems]
        print(to_json({"ok": not problems, **freshness, "running": running, "problems": listed}))
        sys.exit(1 if problems else 0)
    aside = f", and has set aside {count(n, 'record')}" if (n := freshness.get("rejects")) else ""
    lines = [f"{db} holds {count(freshness['games'], 'game')}{aside}."]
    for name, words in _TIMES.items():
        if time := freshness.get(name):
            age = (datetime.now(UTC) - time.replace(tzinfo=UTC)).total_seconds()
            ago = f", {duration(age)} ago" if age >= 0 else ""
            lines.append(f"{words} at {time:%Y-%m-%d %H:%M:%S} UTC{ago}.")
    for watcher in watchers:
        sources = ", ".join(source.shown for source in watcher.sources)
        lines.append(f"`ogive {watcher.command}` (process {watcher.pid}) is watching {sources}.")
    lines.append(f"{count(len(problems), 'problem')}:" if problems else "Nothing needs a person.")
    for problem in problems:
        first, *others = problem.text.splitlines()
        lines += [f"- {first}", *(f"  {line}" for line in others)]
    print_lines(lines)
    sys.exit(1 if problems else 0)

"""Makes docs/reference/commands.md from what `--help` prints."""

import io
import os
import re
from contextlib import redirect_stdout, suppress
from functools import cache
from unittest.mock import patch

from ogive.cli import main

_OPENING = """\
# Commands

This page is generated from `ogive --help` and `ogive COMMAND --help`.
[Settings](settings.md) covers `ogive.toml`, the output formats and the exit status.
"""
_PANEL = re.compile(r"^╭─ (.*?) ─+╮\n(.*?)^╰─+╯\n", re.MULTILINE | re.DOTALL)


@cache
def help_of(*command):
    with (
        patch.dict(os.environ, {"COLUMNS": "100", "NO_COLOR": "1", "TTY_COMPATIBLE": "0"}),
        redirect_stdout(io.StringIO()) as output,
        suppress(SystemExit),
    ):
        main([*command, "--help"])
    return output.getvalue()


def page():
    """The help of each command. A group of flags that several commands share is shown once."""
    overview = dict(_panels(help_of()))
    del overview["Commands"]  # --help and --version
    parts, commands, first_use = [_OPENING], [], {}
    rows = ["| To | Command | What it does |", "|---|---|---|"]
    for group, listing in overview.items():
        for name, summary in re.findall(r"^  (\S+) +(.*)", listing, re.MULTILINE):
            rows.append(f"| {group} | [`{name}`](#ogive-{name}) | {summary} |")
            commands.append(name)
    parts.append("\n".join(rows) + "\n")
    for name in commands:
        text = help_of(name)
        own, shared = [re.sub(" +\n", "\n", _PANEL.sub("", text)).strip() + "\n"], []
        for title, body in _panels(text):
            is_group = title not in ("Arguments", "Parameters")
            first = first_use.setdefault((title, body), name) if is_group else name
            if first == name:
                own.append(f"{title}:\n{body}")
            else:
                shared.append(f"the {title} flags of [`ogive {first}`](#ogive-{first})")
        parts += [f"## ogive {name}\n", "```text\n" + "\n".join(own) + "```\n"]
        if shared:
            parts.append("It also takes:\n\n" + "".join(f"- {each}\n" for each in shared))
    return "\n".join(parts)


def _panels(text):
    for title, body in _PANEL.findall(text):
        yield title, "".join(f" {line[1:-1].rstrip()}\n" for line in body.splitlines())

"""The command line. Each command's module is imported only when that command is run."""

import atexit
import gc
import io
import logging
import os
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

from cyclopts import App, CycloptsError, Group, Parameter

from pipeline import InputError, OgiveError, __version__, keep_freed_memory

from .compiling import Compiling
from .config import apply_config
from .terminal import tell

_DUCKDB_INTERRUPTED = ("Query interrupted", "Interrupted!")
_COMMANDS = {
    "Rate": {
        "run": "Take in new and changed games, forecast and rate each, and publish.",
        "demo": "Rate a simulated league, and write its report and site.",
        "serve": "Take in new games at intervals, and write the report every night.",
        "status": "Show how fresh the store is, and what needs a person.",
        "inspect": "Show how a file would be read, and store nothing.",
        "fit": "Fit the parameters again, and replay.",
        "simulate": "Write a simulated league whose true skills are known.",
    },
    "Ask": {
        "leaderboard": "List the players, best first.",
        "player": "Show a player's rating over time, and why it moved.",
        "predict": "Forecast a game.",
        "balance": "Split players into even teams.",
        "outlook": "Simulate the rest of a season, or a knockout.",
        "suggest": "Name the games that would tell the most about the table.",
        "sql": "Run a query on the store.",
    },
    "Show": {
        "web": "Serve the league site, and an API that takes games.",
        "site": "Write the league site as static files.",
    },
    "Judge": {
        "evaluate": "Compare the models on games that no fit has seen.",
        "hindsight": "Revise past skills with the games that came after.",
        "report": "Write the HTML report.",
    },
    "Correct": {
        "sources": "List what the store has read.",
        "forget": "Remove a source and its games.",
        "void": "Strike out games, or all of a player's.",
        "merge": "Join two spellings of one player.",
        "import-ratings": "Start players from TrueSkill, OpenSkill, Elo or Glicko ratings.",
    },
}


def start() -> NoReturn:
    """Run the program. Imports make many objects and little garbage, so looking for it less often,
    and not at all on the way out, saves a fifth of a short command's time."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    keep_freed_memory()
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack a letter of a name
        sys.stdout.reconfigure(errors="backslashreplace")
    engine = logging.getLogger("cdn_engine")
    engine.setLevel(logging.DEBUG)
    engine.addHandler(Compiling())
    engine.propagate = False
    main()


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command. Exit status: 0 done, 2 bad input or usage, 1 anything else."""
    try:
        _app()(arguments, exit_on_error=False, print_error=False, result_action="return_value")
        sys.stdout.flush()
    except CycloptsError as error:
        said = re.sub(r"://[^\s'\"]+", "://…", str(error))  # an address may hold a token
        _fail(2, f"{said}\nSee `ogive {' '.join([*(error.command_chain or ()), '--help'])}`.")
    except OgiveError as error:
        _fail(2 if isinstance(error, InputError) else 1, error.message(flags=True))
    except BrokenPipeError:  # `| head` has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (KeyboardInterrupt, Exception) as error:
        if _was_interrupted(error):
            _fail(1, "Interrupted. The store is whole; run the same command again to carry on.")
        if isinstance(error, OSError):
            _fail(1, str(error))
        raise
    sys.exit(0)


def _app() -> App:
    app = App(
        name="ogive",
        help="Skill ratings and forecasts from game results. Settings can also be in ogive.toml.",
        version=__version__,
        config=apply_config,
        default_parameter=Parameter(negative=()),
        suppress_keyboard_interrupt=False,
    )
    for order, (heading, commands) in enumerate(_COMMANDS.items()):
        group = Group(heading, sort_key=order)
        for place, (name, summary) in enumerate(commands.items()):
            function = name.replace("-", "_")
            target = f"{__name__}.{function}:{function}"
            app.command(target, name=name, help=summary, group=group, sort_key=place)
    return app


def _was_interrupted(error: BaseException | None) -> bool:
    """Find a Ctrl-C, which DuckDB and numba pass on inside errors of their own."""
    while error is not None:
        if isinstance(error, KeyboardInterrupt) or str(error).endswith(_DUCKDB_INTERRUPTED):
            return True
        error = error.__cause__ or error.__context__
    return False


def _fail(status: int, message: str) -> NoReturn:
    tell(message)
    sys.exit(status)

"""`ogive hindsight`."""

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, Runner

from .options import Db, Wait
from .output import print_lines
from .terminal import Terminal


def hindsight(*, db: Db = DEFAULT_STORE, seed: int = 0, wait: Wait = DEFAULT_WAIT) -> None:
    """Revise every past skill with the games that came after it.

    `leaderboard --hindsight`, `player --hindsight` and the view `hindsight` show the result. It
    changes no rating and no forecast.

    Parameters
    ----------
    seed
        The seed of the draws from which the sds are worked out.
    """
    import pipeline

    print_lines(pipeline.hindsight(db, seed, wait, Runner(Terminal())).lines())

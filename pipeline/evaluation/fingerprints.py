"""Fingerprints of what a replay reads. They depend on the games, and not on how they arrived."""

import hashlib

import numpy as np

from ..store.database import Database

_GAMES_AT_ONCE = 1_000_000


def of_games(db: Database, pool: int, games: int) -> str:
    """Hash the time and content of the pool's first so many games, in the order of rating."""
    digest = hashlib.sha256()
    for start in range(0, games, _GAMES_AT_ONCE):
        stop = min(start + _GAMES_AT_ONCE, games)
        rows = db.run("evaluation.content_hashes", pool=pool, start=start, stop=stop).fetchnumpy()
        words = [np.asarray(rows[name]).astype("<u8") for name in ("time_key", "content_hash")]
        digest.update(np.column_stack(words).tobytes())
    return digest.hexdigest()


def of_edits(db: Database, pool: int) -> str:
    """Hash who is who in the pool, and the skills with which they start."""
    merges = [names for of_pool, *names in db.rows("edits.merges") if of_pool == pool]
    skills = [row if row[-1] else row[:-1] for row in db.rows("edits.starting_skills", pool=pool)]
    return of_values(merges, skills, db.is_case_sensitive())


def of_values(*values: object) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()

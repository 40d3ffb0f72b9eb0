"""Simulated games, from which the tests write tables and take the expected results."""

import random
from datetime import date, timedelta

NAMES = ["ann", "bob", "cat", "dan", "eve", "fay", "gus", "hal", "ivy"]


def season(games=30, seed=1):
    """For each game, fields for a template such as `{day},{a},{b},{x},{y}`.

    `a` meets `b`, with the partners `c` and `d`, and they score `x` and `y`. In a game of three,
    `c` scores `z`, and `ra`, `rb` and `rc` are the places. `p` and `q` mean nothing.
    """
    chance = random.Random(seed)
    for number in range(games):
        a, b, c, d = chance.sample(NAMES, 4)
        x, y, z = chance.sample(range(4, 15), 3)
        won = x > y
        order = sorted([(x, a), (y, b), (z, c)], reverse=True)
        places = {name: place for place, (_, name) in enumerate(order, 1)}
        yield {
            **{"n": number + 1, "day": date(2024, 1, 13) + timedelta(number // 2)},
            **{"unix": 1_705_140_000 + 40_000 * number},
            **{"a": a, "b": b, "c": c, "d": d, "x": x, "y": y, "z": z},
            **{"w": a if won else b, "l": b if won else a, "hi": max(x, y), "lo": min(x, y)},
            **{"wc": c if won else d, "lc": d if won else c},
            **{"a_won": int(won), "b_won": int(not won), "side": 2 - won},
            **{"a_says": "LW"[won], "b_says": "WL"[won], "letter": "BA"[won], "hda": "AH"[won]},
            **{"colour": "red" if won else "yellow"},
            **{"ra": places[a], "rb": places[b], "rc": places[c]},
            **{"first": order[0][1], "second": order[1][1], "third": order[2][1]},
            **{"p": chance.randrange(20, 99), "q": chance.randrange(20, 99)},
        }


def table(header, rows, games=30, seed=1):
    """A file with a game's rows, which stand between ` / `, for each game."""
    lines = [row.format(**game) for game in season(games, seed) for row in rows.split(" / ")]
    return "\n".join([header, *lines] if header else lines) + "\n"


def results(template, games=30, seed=1):
    """Each game as `Read.games` spells it, from a template such as `{w}+{wc} > {l}+{lc}`."""

    def sorted_team(team):
        names, _, score = team.partition(" ")
        return f"{'+'.join(sorted(names.split('+')))} {score}".strip()

    spelled = (template.format(**game).split(" > ") for game in season(games, seed))
    return [" > ".join(map(sorted_team, teams)) for teams in spelled]

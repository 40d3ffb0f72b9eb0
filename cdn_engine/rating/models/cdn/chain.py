"""Derivative-sum-product along the chain h - Z_1 - h - Z_2 - ... - Z_n - h, with g_n at each Z_n.

Huang and Frey, "Cumulative distribution networks and the derivative-sum-product algorithm" (2008).
"""

from typing import NamedTuple

from ....compiling import step
from .field import Field, Team, placed
from .mishap import set_link, set_margin
from .parameters import Settings


class Message(NamedTuple):
    """A function of one Z where that was observed. At a point these are the paper's mu and lambda.
    On an interval `rise` is a difference, and mu is `low + rise`."""

    low: float
    rise: float


@step
def multiply(a: Message, b: Message, points: bool) -> Message:
    """The product rule (equations 11 and 12), which for differences has one more term."""
    b_high = b.low if points else b.low + b.rise
    return Message(a.low * b.low, a.rise * b_high + a.low * b.rise)


@step
def pass_messages(p: Settings, field: Field, finishers: int) -> None:
    """Bring to each Z the messages from the h on either side of it."""
    for place in range(finishers):
        set_margin(p, placed(field, place))
    for place in range(finishers - 1):
        set_link(p, placed(field, place), placed(field, place + 1))
    first, last = placed(field, 0), placed(field, finishers - 1)
    first.from_better = _scaled(Message(first.h_low, first.h_rise))
    last.from_worse = _scaled(Message(last.h_low, last.h_rise))
    # The two sweeps share a loop so that the processor can overlap them.
    for place in range(finishers - 1):
        this, after = placed(field, place), placed(field, place + 1)
        after.from_better = _through(this, this.link_this, this.link_next, this, this.from_better)
        this, after = placed(field, finishers - 2 - place), placed(field, finishers - 1 - place)
        this.from_worse = _through(this, this.link_next, this.link_this, after, after.from_worse)


@step
def differentiate(team: Team) -> tuple[float, float]:
    """The first derivative of the log likelihood as g's mean moves one sd to the good side, and
    minus the second. The likelihood is the rise of g times the messages from h."""
    sides, points = Message(1.0, 0.0), team.point > 0.0
    if not team.out:
        sides = multiply(Message(1.0, team.from_better), Message(1.0, team.from_worse), points)
    low, high = team.density_low, team.density_high
    if points:
        first = Message(low, -team.low * low)
        second = Message(first.rise, (team.low * team.low - 1.0) * low)
    else:
        first = Message(low, high - low)
        second = Message(-team.low * low, team.low * low - team.high * high)
    per_likelihood = 1.0 / multiply(_g(team), sides, points).rise
    slope = multiply(first, sides, points).rise * per_likelihood
    return slope, slope * slope - multiply(second, sides, points).rise * per_likelihood


@step
def _g(team: Team) -> Message:
    return Message(team.g_low, team.g_rise)


@step
def _through(h: Team, in_source: float, in_target: float, source: Team, received: float) -> float:
    """The message from a factor (equations 13 and 14): the rise, in the source's variable, of the
    factor times what the source sent, which is its g times what it `received`."""
    points = source.point > 0.0
    sent = multiply(Message(1.0, received), _g(source), points)
    low = multiply(sent, Message(h.link, in_source), points).rise
    rise = multiply(sent, Message(in_target, h.link_both), points).rise
    return _scaled(Message(low, rise))


@step
def _scaled(message: Message) -> float:
    """The rise once `low` is 1. Only that ratio matters, and it cannot underflow along a chain."""
    return message.rise / (message.low + 1e-60 * message.rise + 1e-300)

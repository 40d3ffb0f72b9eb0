"""Draws charts as inline SVG, with Vega-Lite.

A chart is as wide as a phone can show legibly, and wider screens put two side by side. No user's
text enters one: series are numbered, and their names stand in a legend of the page.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import vl_convert
from markupsafe import Markup

from ..records.time_keys import UNDATED

Spec = dict[str, Any]
Point = tuple[int, float, float]  # series, x, y

# Told apart with the common kinds of colour blindness, on a light or a dark page.
COLOURS = ("#2a78d6", "#e07b00", "#1a9e77", "#cc66a8", "#8a8f98")
_DASHES = ([1, 0], [1, 0], [1, 0], [5, 3], [2, 2])
_FRAME: Spec = {
    "width": 380,
    "height": 250,
    "padding": {"left": 2, "right": 8, "top": 6, "bottom": 2},
    "autosize": {"type": "fit", "contains": "padding"},
    "background": None,
    "config": {
        "aria": False,
        "font": "Helvetica, Arial, Liberation Sans, sans-serif",
        "view": {"stroke": None},
        "axis": {
            "labelFontSize": 13,
            "titleFontSize": 13,
            "titleFontWeight": "normal",
            "titlePadding": 8,
            "labelPadding": 5,
            "labelSeparation": 10,
            "tickCount": 5,
            "ticks": False,
            "domain": False,
        },
    },
}
_SERIES: Spec = {
    name: {
        "field": "series",
        "type": "ordinal",
        "legend": None,
        "sort": "descending",
        "scale": {"domain": list(range(len(values))), "range": list(values)},
    }
    for name, values in (("color", COLOURS), ("strokeDash", _DASHES))
}
# A tick is labelled by the largest unit of time that starts at it.
_TICKS = {
    **dict.fromkeys(("quarter", "month"), "%b %Y"),
    **dict.fromkeys(("week", "date"), "%-d %b"),
    **dict.fromkeys(("hours", "minutes"), "%H:%M"),
}
_LINE: Spec = {"type": "line", "strokeWidth": 2, "strokeJoin": "round"}


class Clock(NamedTuple):
    """The horizontal axis of a chart over time: dates where they tell games apart, else a count."""

    dated: bool
    games: int  # from the first point to the last

    @classmethod
    def of(cls, places: Sequence[tuple[int, int]]) -> "Clock":
        """The clock for points at these positions and time keys."""
        positions, time_keys = (set(column) for column in zip(*places, strict=True))
        distinct = len(time_keys) >= min(max(len(positions), 2), 5)
        return cls(max(time_keys) < UNDATED and distinct, max(positions) - min(positions))

    def x(self, position: int, time_key: int) -> int:
        return time_key // 1000 if self.dated else position + 1

    @property
    def axis(self) -> Spec:
        if not self.dated:
            return _quantity(
                "x", "Game number", format=",d", tickCount=min(self.games, 4) or 1, grid=False
            )
        axis = {"title": None, "grid": False, "ticks": True, "tickCount": 4, "format": _TICKS}
        return {"field": "x", "type": "temporal", "scale": {"type": "utc"}, "axis": axis}


def over_time(
    points: Sequence[Point], clock: Clock, title: str, *, from_zero: bool = False
) -> Markup:
    """A line for each series. `from_zero` also draws the level 0."""
    place = {"x": clock.axis, "y": _quantity("y", title, zero=from_zero, format="f")}
    layers = [_rule([{"y": 0}], {"y": place["y"]})] if from_zero else []
    layers.append({"mark": _LINE, "encoding": place | _SERIES})
    last = list({point[0]: point for point in points}.values())
    ends = {"type": "circle", "opacity": 1, "size": 36}
    layers.append(_data(last) | {"mark": ends, "encoding": place | {"color": _SERIES["color"]}})
    return _draw(_data(points) | {"layer": layers})


def line_under_band(
    points: Sequence[tuple[float, float, float, float | None]], clock: Clock
) -> Markup:
    """A line, a band that reaches up from it, and a dashed line. A point is x, and a y for each."""
    place = {"x": clock.axis, "y": _quantity("y", "", format="d")}
    values = [dict(zip(("x", "y", "top", "dashed"), point, strict=True)) for point in points]
    paint = {"color": COLOURS[0]}
    band = {"type": "area", "opacity": 0.16, **paint}
    end = {"type": "circle", "opacity": 1, "size": 48, **paint}
    layers = [
        {"mark": band, "encoding": place | {"y2": {"field": "top"}}},
        {"mark": _LINE | paint, "encoding": place},
        {"data": {"values": values[-1:]}, "mark": end, "encoding": place},
    ]
    if dashed := [
        value | {"y": value["dashed"]} for value in values if value["dashed"] is not None
    ]:
        mark = _LINE | {"color": COLOURS[1], "strokeWidth": 1.5, "strokeDash": _DASHES[3]}
        layers.append({"data": {"values": dashed}, "mark": mark, "encoding": place})
    return _draw({"data": {"values": values}, "layer": layers})


def reliability(points: Sequence[tuple[int, float, float, float]], top: float) -> Markup:
    """How often things happened against the chance that they were given, both from 0 to `top`.
    A point ends with its weight."""
    place = {
        "x": _quantity("x", "Forecast chance", domain=[0, top], format=".0%"),
        "y": _quantity("y", "How often it happened", domain=[0, top], format=".0%"),
    }
    size = {
        "field": "weight",
        "type": "quantitative",
        "legend": None,
        "scale": {"range": [12, 110]},
    }
    dots = place | {"color": _SERIES["color"], "size": size}
    layers = [
        _rule([{"x": 0, "y": 0}, {"x": top, "y": top}], place, "line"),
        {"mark": _LINE | {"strokeWidth": 1.25}, "encoding": place | _SERIES},
        {"mark": {"type": "circle", "opacity": 0.85}, "encoding": dots},
    ]
    return _draw(_data(points) | {"layer": layers})


def densities(points: Sequence[Point], title: str) -> Markup:
    x, y = _quantity("x", title, format="d", grid=False), _quantity("y", "", zero=True)
    place = {"x": x, "y": y | {"axis": None}}
    x["scale"]["nice"] = False
    floor = _rule([{"y": 0}], {"y": place["y"]})
    return _draw(_data(points) | {"layer": [floor, {"mark": _LINE, "encoding": place | _SERIES}]})


def _quantity(
    field: str, title: str, *, zero: bool = False, domain: list[float] | None = None, **axis: Any
) -> Spec:
    scale = {"zero": zero} if domain is None else {"domain": domain}
    return {"field": field, "type": "quantitative", "scale": scale, "axis": {"title": title} | axis}


def _rule(rows: list[Spec], encoding: Spec, kind: str = "rule") -> Spec:
    mark = {"type": kind, "color": COLOURS[-1], "strokeWidth": 1, "strokeDash": [4, 4]}
    return {"data": {"values": rows}, "mark": mark, "encoding": encoding}


def _data(points: Sequence[tuple[float, ...]]) -> Spec:
    """The first series comes last, so that it is drawn on top."""
    fields, rows = ("series", "x", "y", "weight"), sorted(points, key=lambda point: -point[0])
    return {"data": {"values": [dict(zip(fields, row, strict=False)) for row in rows]}}


def _draw(spec: Spec) -> Markup:
    svg = vl_convert.vegalite_to_svg(_FRAME | spec, allowed_base_urls=[])
    # Inline, it needs no namespaces, and takes its size from the page.
    view = re.findall(r'viewBox="[^"]*"', svg)[0]
    svg = re.sub(r"(\.\d)\d+(?=[,LMZ])", r"\1", svg[svg.index(">") :])
    return Markup(f'<svg {view} aria-hidden="true"{svg}')

"""From the signs that have drifted to the part that someone should check."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

UP, DOWN, EITHER = (1,), (-1,), (1, -1)

CLEARS_AT = 0.7
"""Of its limit. A warning that cleared at the limit itself would flicker."""
SUSPECT_AT = 0.6
"""Of its limit. A cause this far gone is blamed for its side effects before it is raised itself."""


@dataclass(frozen=True)
class Cause:
    """The advice is trade knowledge and not a maker's manual, so it says what to check."""

    name: str
    part: Literal["printer", "line", "camera"]
    title: str
    advice: str
    signs: Mapping[str, tuple[int, ...]]
    """Each sign that points to it, with the ways in which it then moves."""
    side_effects: tuple[str, ...] = ()
    """Signs that it disturbs as well, which must then not accuse a cause further down the list."""


_DOTS = ("dot_size", "scatter", "satellites", "one_row", "all_rows")

CAUSES = (
    Cause(
        "light",
        "camera",
        "The light has changed",
        "Check the lamp, its window and the camera's exposure, and whether the pack has changed.",
        {"light": EITHER},
        ("contrast", "focus", *_DOTS),
    ),
    Cause(
        "lens",
        "camera",
        "The picture is going soft",
        "Check the lens and its window for ink mist, then the focus.",
        {"focus": DOWN},
        ("contrast", *_DOTS),
    ),
    Cause(
        "line_speed",
        "line",
        "The code is stretched or squeezed",
        "Check the encoder for slip, and the line speed against the printer's setting.",
        {"stretch": EITHER},
        ("across", "slant", "contrast", *_DOTS),
    ),
    Cause(
        "head_angle",
        "printer",
        "The code is leaning",
        "Check the angle of the print head and its bracket.",
        {"slant": EITHER, "angle": EITHER},
        ("scatter",),
    ),
    Cause(
        "head_distance",
        "printer",
        "The code's height has changed",
        "Check the distance from head to pack, and the printer's height setting.",
        {"height": EITHER},
        ("scatter",),
    ),
    Cause(
        "vibration",
        "line",
        "The baseline is wavy",
        "Check the head's bracket for vibration, and the guides for product wobble.",
        {"wave": UP},
        ("scatter",),
    ),
    Cause(
        "nozzle",
        "printer",
        "A row is losing dots",
        "Check for a jet that clips the gutter or a plate, or a dead nozzle.",
        {"one_row": UP},
        ("dot_size", "scatter", "contrast", "all_rows"),
    ),
    Cause(
        "ink_spreading",
        "printer",
        "The dots are spreading",
        "Check for a wet surface, contact before the ink dries, and thin ink.",
        {"dot_size": UP},
        ("scatter", "satellites"),
    ),
    Cause(
        "ink_fading",
        "printer",
        "The ink is fading",
        "Check the ink and make-up levels, the ink's age and its pressure.",
        {"contrast": DOWN, "dot_size": DOWN},
        _DOTS,
    ),
    Cause(
        "charge_electrode",
        "printer",
        "Drops are going astray",
        "Check the charge electrode for dirt, then modulation and viscosity.",
        {"scatter": UP, "satellites": UP, "all_rows": UP},
    ),
    Cause(
        "position",
        "line",
        "The code is moving in the picture",
        "Check the product sensor, the guides, and the brackets of head and camera.",
        {"across": EITHER, "down": EITHER},
    ),
)


def diagnose(drifts: Mapping[str, float], raised: Collection[Cause] = ()) -> tuple[Cause, ...]:
    """Names the causes. Each drift is a share of its limit; `raised` is the last answer."""
    unexplained = dict(drifts)
    found = []
    for cause in CAUSES:
        worst = max(way * unexplained[sign] for sign, ways in cause.signs.items() for way in ways)
        if worst >= (CLEARS_AT if cause in raised else 1):
            found.append(cause)
        if worst >= SUSPECT_AT:
            unexplained.update(dict.fromkeys(cause.side_effects, 0.0))
    return tuple(found)

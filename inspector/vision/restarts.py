"""Other places from which to match a line again, when a few of its characters fit badly."""

import numpy as np

from inspector.vision.match import LineMatch, pose_of
from inspector.vision.pose import Places
from inspector.vision.strays import worst_stray

_POOR_DOTS = 1.0
_CHARACTER_DOTS = 4
"""This much stray ink may be the character that the line has stepped over."""
_MOST_STEPPED_OVER = 3
_MOST_GIVEN_UP = 4


def reseated(match: LineMatch) -> list[Places]:
    """A character can slip off a bent line, and a narrow one can settle on its neighbour's edge."""
    poor = match.troubles > _POOR_DOTS
    if not 0 < poor.sum() <= len(poor) / 2:
        return []
    places, sound = match.places, np.flatnonzero(~poor)
    for character in np.flatnonzero(poor):
        beside = pose_of(match.cells[sound[np.abs(sound - character).argmin()]])
        along = beside.to_grid(complex(places[character])).real
        places[character] = beside.to_frame(complex(along))
    narrow = match.typeface.widths[match.shapes] < match.typeface.usual_width - 1
    slipped = np.flatnonzero(narrow[1:-1] & (poor[:-2] | poor[1:-1] | poor[2:])) + 1
    places[slipped] = (places[slipped - 1] + places[slipped + 1]) / 2
    return [match.strip.pose.to_frame(places)]


def realigned(match: LineMatch) -> list[Places]:
    """To avoid a wrong character, a line may step over it, and so blame the one beside it.

    Each start puts a character on the stray ink, and gives up a place at or beside a poor one.
    """
    poor = np.flatnonzero(match.troubles > _POOR_DOTS)
    most = min(len(match.cells) / 2, _MOST_STEPPED_OVER)
    stray = worst_stray(match, _CHARACTER_DOTS) if 0 < len(poor) <= most else None
    if not stray or stray.dots < _CHARACTER_DOTS:
        return []
    xs, places = stray.places.real, match.places
    stepped_over = complex((xs.min() + xs.max()) / 2, places[stray.beside].imag)
    worst = int(np.argmax(match.troubles))
    suspects = dict.fromkeys([worst, worst - 1, worst + 1, *poor.tolist()])
    given_up = [at for at in suspects if 0 <= at < len(places)][:_MOST_GIVEN_UP]
    return [
        match.strip.pose.to_frame(np.sort(np.append(np.delete(places, at), stepped_over)))
        for at in given_up
    ]


def unexplained_dots(match: LineMatch) -> float:
    stray = worst_stray(match, _CHARACTER_DOTS)
    return sum(match.totals) + (stray.dots if stray else 0)

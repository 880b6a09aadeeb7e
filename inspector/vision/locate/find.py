"""Tries the code on each patch of a frame, in each pose that the patch suggests."""

from collections.abc import Iterator
from itertools import chain, islice
from operator import attrgetter

from inspector.config.search import Search
from inspector.kernels.texture import CELL
from inspector.vision.geometry import HEIGHT, Pose
from inspector.vision.locate.bands import lay_in_bands
from inspector.vision.locate.candidates import Candidate, Patch, patch_of
from inspector.vision.locate.deskew import ASPECT, PITCH_PX, Guess, deskew
from inspector.vision.locate.segment import SURE_SCORE, Layout, segment
from inspector.vision.scene import Scene
from inspector.vision.templates.plan import Plan
from inspector.vision.templates.stencils import Pattern

CONVINCING = 0.5
"""Good prints score from 0.45 to 0.8, and artwork, rims and conveyors up to 0.35."""
PLAUSIBLE, HOPELESS = 0.3, 0.2
_MOST_PATCHES = 14
_MOST_PATCHES_OF_KNOWN_SIZE = 4
"""These bound the time of a cluttered or empty frame."""
_LEAST_INK_SHARE = 0.4
"""Inked pixels for each dot of the code. A patch with fewer is a glint or a crumb of it."""
_SAME_INK_SHARE = 0.9
_MOST_GUESSES = 7
_FIRST_GUESSES = 3
"""A patch that is still hopeless after these gets no more."""
_FEWEST_WITNESSES = 5
"""A line of fewer characters can score well on anything, in any pose."""
_MOST_CELLS = 4_000
"""In square pitches of reach: a patch that needs more is far too large for the code."""
_MOST_FRAMES = 1.3
"""A code that is cut off may be a little longer than its frame, but no more than this."""
_CLIMBS = ((1, 1.5), (1, 1.09), (1, 1 / 1.09), (1.09, 1), (1 / 1.09, 1))
"""Factors on the pitches, across and down. Half of a tall line fits too, so the first is a leap."""
_MOST_CLIMBS = 5
_LEAST_GAIN, _FAIR_GAIN = 0.004, 0.03
_RIVAL_PROMISE = 0.2
"""Once a code is found, only a patch with this share of its promise can be another."""
_SCORE = attrgetter("score")


def find_layouts(
    scene: Scene, candidates: list[Candidate], plan: Plan, pattern: Pattern, search: Search
) -> list[tuple[Patch, Layout]]:
    """The best layout on each patch that could be the code nearest to the expected place."""
    found: list[tuple[Patch, Layout]] = []
    most = _MOST_PATCHES_OF_KNOWN_SIZE if search.pitch_down_px and search.region else _MOST_PATCHES
    sure: list[tuple[Patch, Layout]] = []
    for candidate in candidates[: 3 * most]:
        if len(found) == most or (sure and candidate.promise < _RIVAL_PROMISE * sure[0][0].promise):
            break
        patch = patch_of(scene, candidate)
        if not patch or len(patch.places) < _LEAST_INK_SHARE * pattern.dots:
            continue
        if sure and any(_rules_out(*each, patch, pattern, scene.expected_at) for each in sure):
            continue
        if found and any(_is_much_the_same(other, patch) for other, _ in found):
            continue
        if layout := _best_on(scene, patch, plan, pattern, search, [known for _, known in found]):
            found.append((patch, _in_one_piece(scene, layout, pattern)))
            if found[-1][1].score >= CONVINCING:
                sure.append(found[-1])
    return found


def _rules_out(
    found: Patch, layout: Layout, patch: Patch, pattern: Pattern, expected_at: complex
) -> bool:
    further = abs(patch.centre - expected_at) > abs(found.centre - expected_at)
    return further or layout.covers(patch.centre, pattern.typeface.cell)


def _is_much_the_same(one: Patch, other: Patch) -> bool:
    """The core of a candidate often has all of its ink."""
    sizes = sorted((len(one.places), len(other.places)))
    near = abs(one.centre - other.centre) < CELL * one.reduction
    alike = (one.reduction, one.ink) == (other.reduction, other.ink)
    return alike and near and sizes[0] > _SAME_INK_SHARE * sizes[1]


def _best_on(
    scene: Scene, patch: Patch, plan: Plan, pattern: Pattern, search: Search, known: list[Layout]
) -> Layout | None:
    guesses = deskew(patch, pattern, search)
    likeliest = next(guesses, [])
    if search.pitch_down_px:
        ways_up = [lay_in_bands(scene, patch.ink, guess, plan, pattern) for guess in likeliest]
        if any(ways_up):
            return max(filter(None, ways_up), key=_SCORE)
    return _sought(scene, patch, chain([likeliest], guesses), pattern, search, known)


def _sought(
    scene: Scene,
    patch: Patch,
    guesses: Iterator[list[Guess]],
    pattern: Pattern,
    search: Search,
    known: list[Layout],
) -> Layout | None:
    """The best layout in any of the first few poses, or in one near the best of those."""
    best: tuple[Layout, Guess] | None = None
    for tried, ways_up in enumerate(islice(guesses, _MOST_GUESSES), 1):
        for guess in ways_up:
            layout = _lay(scene, patch, guess, pattern)
            if layout and (not best or layout.score > best[0].score):
                best = layout, guess
        if best and search.pitch_down_px and _has_a_sure_line(best[0]):
            break
        score = best[0].score if best else 0
        if score >= CONVINCING or (tried >= _FIRST_GUESSES and score < HOPELESS):
            break
    if not best:
        return None
    layout, guess = best
    if not PLAUSIBLE <= layout.score < (CONVINCING if search.pitch_down_px else SURE_SCORE):
        return layout
    if search.pitch_down_px:
        layout, guess = _closed_in(layout, guess, pattern)
        seen = any(_is_no_better(layout, other, pattern) for other in known)
        if seen or _has_a_sure_line(layout):
            return layout
    return _climb(scene, patch, layout, guess, pattern, search)


def _has_a_sure_line(layout: Layout) -> bool:
    """Its pose is then right, and no other will find a line that is missing."""
    witnesses = (line for line in layout.lines if line and len(line.centres) >= _FEWEST_WITNESSES)
    return any(line.score >= SURE_SCORE for line in witnesses)


def _is_no_better(layout: Layout, known: Layout, pattern: Pattern) -> bool:
    same_print = known.covers(layout.pose.origin, pattern.typeface.cell)
    return same_print and known.score >= max(PLAUSIBLE, layout.score - _FAIR_GAIN)


def _in_one_piece(scene: Scene, layout: Layout, pattern: Pattern) -> Layout:
    """A patch that holds two codes may yield lines of each. The nearer is then laid alone."""
    if layout.score < CONVINCING or not layout.is_split:
        return layout
    middles = (complex(line.centres.mean()) for line in layout.lines if line)
    nearest = min(middles, key=lambda middle: abs(middle - scene.expected_at))
    pose = layout.pose._replace(origin=nearest)
    alone = segment(scene, layout.ink, pose, Guess(pose, 0j, 0j).reach(pattern), pattern)
    return alone if any(alone.lines) else layout


def _lay(scene: Scene, patch: Patch, guess: Guess, pattern: Pattern) -> Layout | None:
    reach, columns = guess.reach(pattern), pattern.size.real
    area = columns * HEIGHT * len(pattern.lines)
    if reach.real * reach.imag > max(_MOST_CELLS, 3 * area):
        return None
    line_px, frame_px = columns * guess.pose.across, _MOST_FRAMES * scene.frame_size
    if abs(line_px.real) > frame_px.real or abs(line_px.imag) > frame_px.imag:
        return None
    layout = segment(scene, patch.ink, guess.pose, reach, pattern)
    return layout if any(layout.lines) else None


def _climb(
    scene: Scene, patch: Patch, layout: Layout, guess: Guess, pattern: Pattern, search: Search
) -> Layout:
    """Changes one pitch at a time for as long as the score rises."""
    for across, down in _CLIMBS:
        for _ in range(_MOST_CLIMBS):
            pose = layout.pose.moved(0j, across, 1j * down)
            other = _allowed(pose, search) and _lay(
                scene, patch, guess._replace(pose=pose), pattern
            )
            if not other or other.score < layout.score + _LEAST_GAIN:
                break
            layout = other
    return layout


def _closed_in(layout: Layout, guess: Guess, pattern: Pattern) -> tuple[Layout, Guess]:
    """Print of a known size has been found, however poor it is. The rest of its patch is not it."""
    (low, high), pose = layout.box, layout.pose
    middle, size = (low + high) / 2, high - low + pattern.typeface.cell
    extent_px = complex(size.real * pose.pitch_across_px, size.imag * pose.pitch_down_px)
    centred = layout._replace(pose=pose.moved(middle), box=(low - middle, high - middle))
    return centred, guess._replace(extent_px=extent_px)


def _allowed(pose: Pose, search: Search) -> bool:
    across, down = pose.pitch_across_px, pose.pitch_down_px
    spans = search.pitch_across_px or PITCH_PX, search.pitch_down_px or PITCH_PX, ASPECT
    return all(
        low <= value <= high
        for value, (low, high) in zip((across, down, across / down), spans, strict=True)
    )

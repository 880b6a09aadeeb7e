"""Finds the print that is on the product under inspection, or says why there is none."""

from inspector.config.search import Search
from inspector.files.images import Pixels
from inspector.vision.locate.candidates import Candidate, Patch, locate, locate_finer
from inspector.vision.locate.find import CONVINCING, find_layouts
from inspector.vision.locate.neighbour import is_a_neighbour, leaves_no_room
from inspector.vision.locate.product import nearest_print
from inspector.vision.locate.rows import rows_among
from inspector.vision.locate.segment import SURE_SCORE, Layout
from inspector.vision.locate.sizes import in_own_sizes
from inspector.vision.scene import Scene
from inspector.vision.templates.plan import Plan
from inspector.vision.templates.typeface import Typeface


def find_print(
    scene: Scene, candidates: list[Candidate], plan: Plan, search: Search
) -> Layout | None:
    """The layout of the print nearest to the expected place, with each line at its own size."""
    found = _by_each_finder(scene, candidates, plan, search)
    if len(found) == 1 and _leaves_no_doubt(found[0][1], scene):
        return found[0][1]
    if _best_score(found) < CONVINCING and (finer := locate_finer(scene, search)):
        found += _by_each_finder(scene, finer, plan, search)
    if _best_score(found) < CONVINCING and not search.pitch_down_px:
        rows = rows_among(candidates, plan.whole(plan.typefaces[0]))
        found += [each for each in _by_each_finder(scene, rows, plan, search) if _is_sound(each[1])]
    layout = nearest_print(scene, found, plan)
    return layout and in_own_sizes(scene, layout, plan)


def _leaves_no_doubt(layout: Layout, scene: Scene) -> bool:
    """As most do: every line is sure, and no other product's code would fit nearer."""
    for line in layout.lines:
        if not line or line.score < SURE_SCORE:
            return False
    return leaves_no_room(layout, scene.expected_at)


def _by_each_finder(
    scene: Scene, candidates: list[Candidate], plan: Plan, search: Search
) -> list[tuple[Patch, Layout]]:
    found: list[tuple[Patch, Layout]] = []
    for typeface in plan.finders:
        if not found or _best_score(found) < SURE_SCORE:
            found += find_layouts(scene, candidates, plan, plan.whole(typeface), search)
    return found


def _is_sound(layout: Layout) -> bool:
    """So many rows are tried that one of them will be plausible by chance."""
    return layout.score >= CONVINCING - 0.05


def _best_score(found: list[tuple[Patch, Layout]]) -> float:
    return max((layout.score for _, layout in found), default=0)


def is_just_outside(pixels: Pixels, plan: Plan, search: Search) -> bool:
    """Whether this product's print lies near a region in which none was found."""
    if not search.region:
        return False
    (left, top, width, height), (rows, columns) = search.region, pixels.shape[:2]
    corner = max(left - width // 2, 0), max(top - height // 2, 0)
    size = (
        min(left + 3 * width // 2, columns) - corner[0],
        min(top + 3 * height // 2, rows) - corner[1],
    )
    if size[0] * size[1] <= width * height:
        return False
    due = search.expected_at or (left + width // 2, top + height // 2)
    wider = search.model_copy(update={"region": (*corner, *size), "expected_at": due})
    scene = Scene(pixels, wider)
    found = _by_each_finder(scene, locate(scene, wider), plan, wider)
    layout = nearest_print(scene, found, plan) if _best_score(found) >= CONVINCING else None
    return bool(layout and layout.score >= CONVINCING and not is_a_neighbour(scene, layout))


def in_units(search: Search, typeface: Typeface) -> Search:
    """A job gives its sizes in the pitches of its first font."""
    factors = {"pitch_across_px": -1, "pitch_down_px": -1, "character_spacing": 1}
    spans = {key: getattr(search, key) for key in factors if getattr(search, key)}
    scaled = {
        k: tuple(end * typeface.pitch ** factors[k] for end in span) for k, span in spans.items()
    }
    return search.model_copy(update=scaled)

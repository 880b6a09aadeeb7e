"""The path of a frame, from pixels to verdict."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

from inspector.config.job import Job
from inspector.files.images import Pixels
from inspector.message.code import LINE_BREAK, Code
from inspector.vision import warm
from inspector.vision.evidence import Evidence, gather
from inspector.vision.find import find_layouts
from inspector.vision.ink import Ink, Scene
from inspector.vision.judge import NOT_FOUND, judge
from inspector.vision.locate import locate
from inspector.vision.neighbour import is_a_neighbour
from inspector.vision.plan import Plan, typefaces_for
from inspector.vision.product import nearest_print, of_one_code
from inspector.vision.refine import match_lines
from inspector.vision.score import Weights, is_ruined
from inspector.vision.verdict import CharacterVerdict, Finding, Reason, Verdict

STAGES = ("locate", "segment", "match", "score")
Lap = Callable[[str], None]

_PLANS_KEPT = 64
_ONLY_A_NEIGHBOUR = Finding(Reason.NO_PRINT, "the code in view is on another product than this")


@dataclass(frozen=True, eq=False)
class Inspection:
    """A verdict with its workings, from which a job can be taught."""

    verdict: Verdict
    lines: Sequence[Evidence] = ()
    ink: Ink | None = None


class Verifier:
    """Judges frames by one job. It keeps prepared templates, and nothing of any frame."""

    def __init__(self, job: Job, weights: Weights | None = None) -> None:
        self._search, self._limits = job.settings.search, job.settings.limits
        self._weights = weights or Weights()
        typefaces = typefaces_for(job)
        self._plan = lru_cache(_PLANS_KEPT)(
            lambda code: Plan(code, typefaces, self._search.character_spacing)
        )

    def prepare(self, codes: Sequence[Code]) -> None:
        """Renders these codes' templates now. Raises `InputError` if the font lacks a character."""
        for code in codes:
            self._plan(code).prepare()

    def warm_up(self) -> None:
        """Compiles or loads every kernel, so that no product waits for one."""
        for job in warm.jobs():
            Verifier(job).verify(warm.damaged_print(), [Code.literal(warm.TEXT)])
        warm.warm_rare_kernels()

    def verify(self, pixels: Pixels, codes: Sequence[Code], lap: Lap | None = None) -> Verdict:
        """Passes the frame if it shows any one of `codes`, whole. A reject speaks of the first."""
        first = self.inspect(pixels, codes[0], lap).verdict
        for code in codes[1:]:
            if _could_mend(code, first):
                other = self.inspect(pixels, code).verdict
                if other.passed:
                    return other
        return first

    def inspect(self, pixels: Pixels, code: Code, lap: Lap | None = None) -> Inspection:
        plan, lap = self._plan(code), lap or _ignore
        scene = Scene(pixels, self._search)
        hills = locate(scene, self._search)
        lap("locate")
        layouts = find_layouts(scene, hills, plan, self._search)
        layout = nearest_print(scene, layouts, plan.whole)
        lap("segment")
        if layout is None:
            return Inspection(Verdict(str(code), 0.0, (NOT_FOUND,)))
        if is_a_neighbour(scene, layout, plan.whole.typeface):
            return Inspection(Verdict(str(code), 0.0, (_ONLY_A_NEIGHBOUR,)))
        matches = of_one_code(match_lines(scene, layout, plan), scene.expected_at)
        lap("match")
        lines = gather(matches, self._limits.max_stray_dots)
        verdict = judge(plan, lines, layout.ink, scene.frame_size, self._limits, self._weights)
        lap("score")
        return Inspection(verdict, lines, layout.ink)


def _ignore(_stage: str) -> None:
    pass


def _could_mend(code: Code, verdict: Verdict) -> bool:
    """It cannot, if a sound character of the judged code stands where `code` has another."""
    aligned = list(map(len, code.lines)) == list(map(len, verdict.text.split(LINE_BREAK)))
    return not verdict.passed and not (
        aligned and any(c.expected not in code.lines[c.line][c.index] for c in _sound(verdict))
    )


def _sound(verdict: Verdict) -> Iterator[CharacterVerdict]:
    for _, characters in groupby(verdict.characters, attrgetter("line")):
        line = list(characters)
        if not is_ruined(sum(bool(each.findings) for each in line), len(line)):
            yield from (each for each in line if not each.findings and each.expected != "?")

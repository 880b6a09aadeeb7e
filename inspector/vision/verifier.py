"""The path of a frame, from pixels to verdict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from inspector.config.job import Job
from inspector.config.search import Search
from inspector.files.images import Pixels
from inspector.message.code import Code
from inspector.vision import warm
from inspector.vision.explain.judge import (
    MIRRORED,
    NOT_FOUND,
    ONLY_A_NEIGHBOUR,
    OUTSIDE_THE_REGION,
    judge,
    other_line,
    with_finding,
)
from inspector.vision.explain.wildcards import with_wildcards_filled
from inspector.vision.locate.candidates import locate
from inspector.vision.locate.neighbour import is_a_neighbour
from inspector.vision.locate.search import find_print, in_units, is_just_outside
from inspector.vision.match.choose import match_lines
from inspector.vision.match.line import LineMatch
from inspector.vision.match.reading import likeliest, matched_as
from inspector.vision.mirror import turned_back, turned_over
from inspector.vision.scene import Ink, Scene
from inspector.vision.score.damage import Weights
from inspector.vision.score.decide import LineScore, score_lines
from inspector.vision.score.identity import prepare_confusables
from inspector.vision.score.other_lines import side_with_a_line
from inspector.vision.templates.blend import blends_of
from inspector.vision.templates.plan import Plan
from inspector.vision.templates.taught import typefaces_for
from inspector.vision.verdict import Finding, Verdict

STAGES = ("locate", "segment", "match", "score")
Lap = Callable[[str], None]

_PLANS_KEPT = 256


@dataclass(frozen=True, eq=False)
class Inspection:
    """A verdict with its workings, from which a job can be taught."""

    verdict: Verdict
    lines: Sequence[LineScore] = ()
    ink: Ink | None = None
    scene: Scene | None = None
    mirrored: bool = False
    """Whether the lines and the scene are of the frame turned over. The verdict never is."""


class Verifier:
    """Judges frames by one job. It keeps prepared templates, and nothing of any frame."""

    def __init__(self, job: Job, weights: Weights | None = None) -> None:
        if job.named_zones:
            raise ValueError(f"the job {job.name} has zones: judge it with inspector.zones.label")
        self._limits, self._weights = job.settings.limits, weights or Weights()
        self._typefaces = lru_cache(8)(partial(typefaces_for, job))
        self._search = in_units(job.settings.search, self._typefaces(frozenset())[0])
        self._is_taught = job.taught is not None
        self._stands_alone = bool(job.taught and all(each.alone for each in job.taught.prints))
        self._plan = lru_cache(_PLANS_KEPT)(self._planned)

    def prepare(self, codes: Sequence[Code]) -> None:
        """Renders these codes' templates now. Raises `InputError` if the font lacks a character."""
        for blend in blends_of(codes):
            self._plan(blend).prepare()
        plan = self._plan(codes[0])
        for number in range(len(plan.code.lines)):
            prepare_confusables(plan.setting(number, plan.typefaces[0]))

    def warm_up(self) -> None:
        """Compiles or loads every kernel, so that no product waits for one."""
        warm.compile_kernels()
        for job in warm.jobs():
            seen = Verifier(job).inspect(warm.damaged_print(), Code.literal(warm.TEXT))
        assert seen.scene and seen.ink
        warm.warm_rare_kernels(seen.scene, seen.ink, seen.lines)

    def verify(self, pixels: Pixels, codes: Sequence[Code], lap: Lap | None = None) -> Verdict:
        """Passes the frame if it shows any one of `codes`, whole. A reject speaks of the first.

        `lap` is called after each stage, and may raise to stop the work.
        """
        if len(codes) == 1:
            return self.inspect(pixels, codes[0], lap).verdict
        ((blend, own), *others), lap = blends_of(codes).items(), lap or _ignore
        first = self._inspect(pixels, blend, own, lap).verdict
        for blend, own in () if first.passed else others:
            if (other := self._inspect(pixels, blend, own, lap).verdict).passed:
                return other
        return first

    def inspect(self, pixels: Pixels, code: Code, lap: Lap | None = None) -> Inspection:
        return self._inspect(pixels, code, [code], lap or _ignore)

    def _inspect(self, pixels: Pixels, blend: Code, codes: list[Code], lap: Lap) -> Inspection:
        if self._search.mirrored:
            return self._from_behind(pixels, blend, codes, lap)
        seen = self._as_it_stands(pixels, self._search, blend, codes, lap)
        unlike = not self._is_taught and _is_unlike_its_text(seen.verdict)
        if unlike and self._from_behind(pixels, blend, codes, lap).verdict.passed:
            return _unseen(codes[0], MIRRORED)
        return seen

    def _from_behind(self, pixels: Pixels, blend: Code, codes: list[Code], lap: Lap) -> Inspection:
        seen = self._as_it_stands(*turned_over(pixels, self._search), blend, codes, lap)
        return replace(seen, verdict=turned_back(seen.verdict, pixels.shape[1]), mirrored=True)

    def _as_it_stands(
        self, pixels: Pixels, search: Search, blend: Code, codes: list[Code], lap: Lap
    ) -> Inspection:
        plan, scene = self._plan(blend), Scene(pixels, search)
        candidates = locate(scene, search)
        lap("locate")
        layout = find_print(scene, candidates, plan, search)
        lap("segment")
        if layout is None:
            outside = is_just_outside(pixels, plan, search)
            return _unseen(codes[0], OUTSIDE_THE_REGION if outside else NOT_FOUND)
        if is_a_neighbour(scene, layout):
            return _unseen(codes[0], ONLY_A_NEIGHBOUR)
        matches = match_lines(scene, layout, plan)
        lap("match")
        if len(codes) > 1:
            plan = self._plan(likeliest(codes, matches))
        inspection = self._judged(plan, matches, scene, layout.ink)
        if not inspection.verdict.passed and plan.code != codes[0]:
            inspection = self._judged(self._plan(codes[0]), matches, scene, layout.ink)
        lap("score")
        return inspection

    def _judged(
        self, plan: Plan, matches: list[LineMatch | None], scene: Scene, ink: Ink
    ) -> Inspection:
        lines = score_lines(matched_as(plan, matches), self._weights, self._limits)
        verdict = judge(plan, lines, ink, scene.frame_size, self._limits)
        if "?" in verdict.text:
            verdict = replace(verdict, read=with_wildcards_filled(plan.code, verdict, lines))
        if verdict.passed and self._stands_alone and (side := side_with_a_line(scene, ink, lines)):
            verdict = with_finding(verdict, other_line(side), self._limits)
        return Inspection(verdict, lines, ink, scene)

    def _planned(self, code: Code) -> Plan:
        beyond_ascii = frozenset(c for c in code.characters if not c.isascii())
        return Plan(code, self._typefaces(beyond_ascii), self._search.character_spacing)


def _unseen(code: Code, finding: Finding) -> Inspection:
    return Inspection(Verdict(str(code), 0.0, (finding,)))


def _is_unlike_its_text(verdict: Verdict) -> bool:
    """Whether something was found, but most of it is wrong."""
    characters = () if verdict.passed else verdict.characters
    return 2 * sum(bool(each.findings) for each in characters) > len(characters)


def _ignore(_stage: str) -> None:
    pass

"""Simulated production lines, each with a job taught from its own prints."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from inspector.config.job import Job, job_for_text
from inspector.files.images import Pixels
from inspector.fonts.font import Font
from inspector.message.code import Code
from inspector.simulate.choice import choose_setup
from inspector.simulate.prints import Print, make_print
from inspector.simulate.setup import Setup
from inspector.teach.lesson import Example
from inspector.teach.teacher import teach
from inspector.vision.verdict import Verdict
from inspector.vision.verifier import Verifier

CODE = Code.literal("EXP 28/06/2027|L8365B 14:09 K")
FRAME_PX = (1280, 720)
WANDER_PX = 60
LESSON_PRINTS = 5


@dataclass(frozen=True, eq=False)
class Judge:
    """A verifier and the code that it is ready for."""

    verifier: Verifier
    code: Code

    @classmethod
    def of(cls, job: Job, code: Code) -> "Judge":
        verifier = Verifier(job)
        verifier.warm_up()
        verifier.prepare([code])
        return cls(verifier, code)

    def __call__(self, pixels: Pixels) -> Verdict:
        return self.verifier.verify(pixels, [self.code])


class Line:
    """Prints follow from the seed and their number alone. The lesson's are never timed."""

    def __init__(self, code: Code, setup: Setup, seed: int) -> None:
        self.code, self.setup, self.seed = code, setup, seed
        job = job_for_text(str(code))
        lesson = [Example(f"print {n}", self._made(n).pixels, code) for n in range(LESSON_PRINTS)]
        self.taught, self.untaught = Judge.of(teach(lesson, job).job, code), Judge.of(job, code)

    def product(self, number: int, fault: str | None = None, condition: str = "plain") -> Print:
        return self._made(LESSON_PRINTS + number, fault, condition)

    def good_frames(self, count: int) -> list[Pixels]:
        return [self.product(number).pixels for number in range(count)]

    def _made(self, number: int, fault: str | None = None, condition: str = "plain") -> Print:
        rng = np.random.default_rng([self.seed, number])
        return make_print(
            self.code, _font(), rng, condition=condition, fault=fault, setup=self.setup
        )


@cache
def usual_line(seed: int) -> Line:
    """A random printer, pack and camera."""
    rng = np.random.default_rng(seed)
    return Line(
        CODE, choose_setup(CODE, _font(), rng, frame_px=FRAME_PX, wander_px=WANDER_PX), seed
    )


@cache
def _font() -> Font:
    return job_for_text(str(CODE)).fonts[0]

"""Deals conditions and faults out to a numbered batch of prints."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from inspector.config.search import Search
from inspector.fonts.font import Font
from inspector.message.code import Code
from inspector.simulate.choice import choose_setup
from inspector.simulate.prints import NoPlaceForFaultError, Print, make_print
from inspector.simulate.proof import filled_in

_RETRIES = 50
"""One printer's 4 has no loop to fill, but the next one's will."""


@dataclass(frozen=True)
class Order:
    """One print to make. Good prints have even numbers and bad ones odd."""

    seed: int
    number: int
    condition: str
    fault: str | None

    @classmethod
    def numbered(
        cls, seed: int, number: int, conditions: Sequence[str], faults: Sequence[str]
    ) -> "Order":
        """Both lists advance with each print, and every pair comes up before any comes again."""
        lap, place = divmod(number // 2, len(conditions))
        fault = faults[(lap + place) % len(faults)] if number % 2 else None
        return cls(seed, number, conditions[place], fault)

    @property
    def name(self) -> str:
        return f"{self.number:05d}-{self.condition}-{self.fault or 'good'}"

    def generator(self) -> np.random.Generator:
        """This print's own random numbers, so that it can be made again alone."""
        return np.random.default_rng([self.seed, 1, self.number])

    def fill(self, code: Code, font: Font, search: Search, *, same_line: bool) -> Print:
        """The print, within a job's search. Its `expected` has no wildcards left."""
        rng = self.generator()

        def attempt() -> Print:
            text = filled_in(code, font, rng)
            line_rng = np.random.default_rng(self.seed) if same_line else rng
            setup = choose_setup(text, font, line_rng, condition=self.condition, search=search)
            made = make_print(text, font, rng, fault=self.fault, setup=setup)
            return replace(made, condition=self.condition)

        for _ in range(_RETRIES):
            with suppress(NoPlaceForFaultError):
                return attempt()
        return attempt()


def orders(
    seed: int, good: int, bad: int, conditions: Sequence[str], faults: Sequence[str]
) -> Iterator[Order]:
    for number in sorted([*range(0, 2 * good, 2), *range(1, 2 * bad, 2)]):
        yield Order.numbered(seed, number, conditions, faults)

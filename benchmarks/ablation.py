"""What each of CRIPT, loops, branches and moments adds, on simulated prints and photographs.

They only ever add damage. So a print that is judged alike with none and with all of them is
judged so with any, and only the others are tried with each.
"""

import multiprocessing
import random
from collections import Counter
from dataclasses import replace
from functools import cache

import click
import cv2

from inspector.config.job import job_for_text
from inspector.evaluate.cases import SimulatedCase
from inspector.files.images import Pixels
from inspector.message.code import Code
from inspector.simulate.batch import Order, orders
from inspector.simulate.prints import CONDITIONS, FAULTS
from inspector.vision.score import Weights
from inspector.vision.verifier import Verifier
from tests.vision.photos import Photo, damaged, damages_of, photos

METHODS = ("cript", "loops", "branches", "moments")
_NONE = replace(Weights(), **dict.fromkeys(METHODS, 0.0))
SWITCHES = {
    "none": _NONE,
    **{name: replace(_NONE, **{name: getattr(Weights(), name)}) for name in METHODS},
    "all": Weights(),
}
GROUPS = ("simulated, bad", "simulated, good", "photographs, damaged", "photographs, good")
_DAMAGES_FOR_A_PHOTO = 40

Mistakes = Counter[tuple[str, str]]
"""By group and switch. The switch `of` counts the prints."""


@cache
def _verifier(switch: str) -> Verifier:
    return Verifier(job_for_text("0"), SWITCHES[switch])


def mistakes(group: str, pixels: Pixels, code: Code) -> Mistakes:
    good = group.endswith("good")

    def is_wrong(switch: str) -> bool:
        return _verifier(switch).verify(pixels, [code]).passed != good

    wrong = filter(is_wrong, SWITCHES) if is_wrong("all" if good else "none") else ()
    return Counter((group, switch) for switch in ("of", *wrong))


def _on_print(order: Order) -> Mistakes:
    made = SimulatedCase(order).make()
    return mistakes(GROUPS[0] if made.fault else GROUPS[1], made.pixels, made.expected)


def _on_photo(photo: Photo) -> Mistakes:
    pixels = photo.pixels()
    counted, own = (
        mistakes(GROUPS[3], pixels, photo.code),
        _verifier("all").verify(pixels, [photo.code]),
    )
    damages = damages_of(own) if own.passed else []
    random.Random(str(photo)).shuffle(damages)
    for character, damage in damages[:_DAMAGES_FOR_A_PHOTO]:
        counted += mistakes(GROUPS[2], damaged(pixels, own, character, damage), photo.code)
    return counted


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--prints", type=click.IntRange(1), default=2400, help="Of each: good and bad.")
@click.option("--seed", type=click.IntRange(0), default=1)
@click.option("--workers", type=click.IntRange(1), default=1)
def main(prints: int, seed: int, workers: int) -> None:
    with multiprocessing.get_context("spawn").Pool(workers, cv2.setNumThreads, [1]) as pool:
        each = pool.map(_on_print, orders(seed, prints, prints, CONDITIONS, FAULTS), chunksize=8)
        each += pool.map(_on_photo, [p for p in photos() if p.verdict == "pass"], chunksize=1)
    counted = sum(each, Counter())
    headings = (f"Mistakes in {counted[group, 'of']:,} {group}" for group in GROUPS)
    click.echo(f"| Switched on | {' | '.join(headings)} |\n|---|{'--:|' * len(GROUPS)}")
    for switch in SWITCHES:
        click.echo(f"| {switch} | {' | '.join(str(counted[g, switch]) for g in GROUPS)} |")


if __name__ == "__main__":
    main()

"""Verdicts on the real photographs, untaught and with default settings, by series and kind.

Each is checked against its own text, and against every text with one digit changed. Each that
passes is checked again with every character wiped or blotted, and two rows of each line wiped.
That takes hours, and `--closest` takes minutes.
"""

import multiprocessing
import random
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cache, partial

import click
import cv2

from benchmarks.closest import close_damages, close_digits
from benchmarks.damage import damaged, damages_of, one_digit_changed
from benchmarks.photos import UNSET, Photo, field_photos, photos
from inspector.config.job import job_for_text
from inspector.message.code import Code
from inspector.vision.verdict import Reason
from inspector.vision.verifier import Verifier


@dataclass
class Outcome:
    counts: Counter[str] = field(default_factory=Counter)
    escapes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@cache
def untaught() -> Verifier:
    return Verifier(job_for_text("0"))


def examine(photo: Photo, most: int | None = None, seed: int = 1, closest: bool = False) -> Outcome:
    """With `most`, only a seeded sample of that many changed digits, and as many damages.

    With `closest`, those that come closest to passing as well.
    """
    rng, outcome, pixels = random.Random(f"{seed} {photo}"), Outcome(), photo.pixels()

    def some(cases: list, close: list) -> list:
        sample = rng.sample(cases, len(cases) if most is None else min(most, len(cases)))
        return close + [case for case in sample if case not in close]

    own = (seen := untaught().inspect(pixels, photo.code)).verdict
    outcome.counts.update([photo.verdict, f"{photo.verdict} passed" * own.passed])
    if own.passed and photo.verdict == "reject":
        outcome.escapes.append(f"{photo} is labelled reject")
    if not own.passed and photo.verdict == "pass":
        outcome.remarks.append(f"{photo} is rejected: {own.findings[0].sentence}")

    texts, digits = list(one_digit_changed(photo.text)), close_digits(seen) if closest else ()
    close = [(t, (n, at)) for t, (n, at) in texts if (n, at, t.split("|")[n][at]) in digits]
    for text, place in some(texts, close):
        verdict = untaught().verify(pixels, [Code.literal(text)])
        failed = {(c.line, c.index): c.reasons for c in verdict.characters if c.findings}
        outcome.counts.update(["digits", "digits passed" * verdict.passed])
        outcome.counts["pointed"] += place in failed
        outcome.counts["named"] += Reason.WRONG_CHARACTER in failed.get(place, ())
        if verdict.passed:
            outcome.escapes.append(f"{photo} as {text}")
        elif own.passed and place not in failed:
            outcome.remarks.append(f"{photo} as {text}: {verdict.findings[0].sentence}")

    damages = damages_of(own) if own.passed else []
    outcome.counts.update({"all digits": len(texts), "all damages": len(damages)})
    close = list(close_damages(pixels, seen)) if closest and damages else []
    for character, damage in some(damages, close):
        verdict = untaught().verify(damaged(pixels, own, character, damage), [photo.code])
        outcome.counts.update(["damages", "damages passed" * verdict.passed])
        if verdict.passed:
            place = f"line {character.line + 1}, character {character.index + 1}"
            outcome.escapes.append(f"{photo} with {damage} at {place}")
    return outcome


@click.command(help=__doc__)
@click.option("--most", type=click.IntRange(0), help="Digits and damages for each photograph.")
@click.option("--closest", is_flag=True, help="Also all of those that come close to passing.")
@click.option("--seed", type=click.IntRange(0), default=1)
@click.option("--workers", type=click.IntRange(1), default=1)
def main(most: int | None, closest: bool, seed: int, workers: int) -> None:
    if not photos():
        raise click.ClickException(UNSET)
    chosen = (*photos(), *field_photos())
    with multiprocessing.get_context("spawn").Pool(workers, cv2.setNumThreads, [1]) as pool:
        outcomes = pool.map(
            partial(examine, most=most, seed=seed, closest=closest), chosen, chunksize=1
        )
    groups: dict[tuple[int, str], Counter[str]] = defaultdict(Counter)
    for photo, outcome in zip(chosen, outcomes, strict=True):
        for group in enumerate(_groups_of(photo)):
            groups[group] += outcome.counts
    click.echo(
        "| Photographs | Good, and passed | Bad, and passed | Changed digits, passed | Pointed at "
        "| Named as wrong | Damages, passed |\n|---|--:|--:|--:|--:|--:|--:|"
    )
    for (_, name), counts in sorted(groups.items()):
        click.echo(_row(name, counts))
    total = groups[2, "All"]
    click.echo(f"\nOf {total['all digits']:,} changed digits and {total['all damages']:,} damages.")
    escapes = [f"PASSED: {escape}" for outcome in outcomes for escape in outcome.escapes]
    click.echo("\n".join(["", *(r for outcome in outcomes for r in outcome.remarks), *escapes]))
    raise SystemExit(bool(escapes))


def _groups_of(photo: Photo) -> tuple[str, str, str]:
    if not photo.kind:
        return photo.series, "First set, tuned on", "All"
    part = "set aside" if photo.set_aside else "tuned on"
    return f"field/{photo.series}", f"Field, {photo.kind}, {part}", "All"


def _row(series: str, counts: Counter[str]) -> str:
    def passed(kind: str) -> str:
        return f"{counts[f'{kind} passed']} of {counts[kind]:,}" if counts[kind] else ""

    digits = passed("digits"), f"{counts['pointed']:,}", f"{counts['named']:,}"
    return (
        f"| {' | '.join([series, passed('pass'), passed('reject'), *digits, passed('damages')])} |"
    )


if __name__ == "__main__":
    main()

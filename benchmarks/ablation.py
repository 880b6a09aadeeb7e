"""What escapes without each kind of evidence that the scorer weighs, and what it costs good prints.

It also gives the weights that part these good and bad prints best.
"""

from collections.abc import Iterator, Sequence

import click
import numpy as np
from scipy.optimize import minimize

from benchmarks.evidence import SUMMED, Case, gathered
from inspector.vision.score.damage import Weights

SWITCHES = {"nothing": Weights()} | {
    name: Weights()._replace(**{name: 0.0}) for name in Weights._fields
}
_ESCAPE_COST = 4
"""In false rejects."""
_SOFTNESS = 0.05
"""A print whose damage is within this share of the limit is partly a mistake."""


def table(cases: Sequence[Case]) -> Iterator[str]:
    groups: dict[str, list[Case]] = {}
    for case in sorted(cases, key=lambda case: case.good):
        groups.setdefault(f"{case.source}, {'good' if case.good else 'bad'}", []).append(case)
    headings = (f"{len(own):,} {name}" for name, own in groups.items())
    yield f"| Mistakes without | {' | '.join(headings)} |\n|---|{'--:|' * len(groups)}"
    for switch, weights in SWITCHES.items():
        wrong = (sum(c.passes(weights) != c.good for c in own) for own in groups.values())
        yield f"| {switch} | {' | '.join(map(str, wrong))} |"


def fitted(cases: Sequence[Case], start: Weights) -> Weights:
    """A print is judged by its worst character, and a hopeless one soon stops counting for more."""
    open_cases = [c for c in cases if c.terms is not None and c.terms[:, SUMMED:].max() <= 1]
    terms = np.vstack([case.terms[:, :SUMMED] for case in open_cases]) * start[:SUMMED]
    firsts = np.cumsum([0] + [len(case.terms) for case in open_cases[:-1]])
    good = np.array([case.good for case in open_cases])

    def cost(factors: np.ndarray) -> float:
        beyond = np.log(np.maximum.reduceat(terms @ factors, firsts) + 1e-6) / _SOFTNESS
        mistakes = np.log1p(np.logaddexp(0, np.where(good, beyond, -beyond)) / 2)
        return float(mistakes @ np.where(good, 1, _ESCAPE_COST))

    factors = minimize(cost, np.ones(SUMMED), bounds=[(0, None)] * SUMMED).x
    return Weights(*(factors * start[:SUMMED]).round(2).tolist(), *start[SUMMED:])


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--prints", type=click.IntRange(1), default=960, help="Of each: good and bad.")
@click.option("--seed", type=click.IntRange(0), default=1)
@click.option("--workers", type=click.IntRange(1), default=1)
def main(prints: int, seed: int, workers: int) -> None:
    cases = gathered(prints, seed, workers)
    click.echo("\n".join(table(cases)))
    click.echo(f"\nThese prints are best parted by {fitted(cases, Weights())}")


if __name__ == "__main__":
    main()

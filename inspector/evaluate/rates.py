"""How often something happened, and how often it may really happen."""

from dataclasses import dataclass

from scipy.special import betaincinv

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Rate:
    count: int
    total: int

    @property
    def share(self) -> float:
        return self.count / self.total if self.total else 0.0

    @property
    def bounds(self) -> tuple[float, float]:
        """Clopper and Pearson's exact two-sided interval. None in 10,000 is not none for ever:

        >>> round(Rate(0, 10_000).bounds[1], 6)
        0.000369
        """
        tail, rest = (1 - CONFIDENCE) / 2, self.total - self.count
        low = betaincinv(self.count, rest + 1, tail) if self.count else 0.0
        high = betaincinv(self.count + 1, rest, 1 - tail) if rest else 1.0
        return float(low), float(high)

    @property
    def interval(self) -> str:
        return "{:.2%} to {:.2%}".format(*self.bounds) if self.total else ""

    def __str__(self) -> str:
        return f"{self.count:,} of {self.total:,}" if self.total else ""

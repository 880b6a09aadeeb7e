"""What slowly goes wrong with a line."""

from dataclasses import dataclass, replace
from typing import cast

from inspector.config.simulated import WearKind
from inspector.simulate.lost_ink import FAINT_LEVELS
from inspector.simulate.setup import Colour, Setup


@dataclass(frozen=True)
class Wear:
    """Each amount runs evenly from 0, which is healthy, to 1, which makes scrap."""

    failing_row: float = 0.0
    """The share of one row's drops that never land: the top one, unless the setup names another."""
    scatter: float = 0.0
    """Drops stray by up to 0.7 pitches, with up to four satellites a character."""
    wave: float = 0.0
    """The baseline swings by up to 5 pitches."""
    stretch: float = 0.0
    """The code grows to twice its length."""
    slant: float = 0.0
    """The characters lean by up to 60 degrees more."""
    fading_ink: float = 0.0
    dirty_lens: float = 0.0
    """The blur grows to 1.2 pitches."""
    failing_light: float = 0.0
    drift: float = 0.0
    """The code creeps to the right until the frame cuts it."""

    @classmethod
    def of(cls, kind: WearKind, amount: float) -> "Wear":
        return cls(**{kind: min(amount, 1.0)})

    def on(self, setup: Setup) -> Setup:
        """The line in this state."""
        until_faint = max(0.0, 1 - max(FAINT_LEVELS) / setup.contrast)
        faded = (
            ink + (ground - ink) * self.fading_ink * until_faint
            for ink, ground in zip(setup.ink, setup.ground, strict=True)
        )
        return replace(
            setup,
            row_loss=max(setup.row_loss, self.failing_row),
            scatter=setup.scatter + 0.7 * self.scatter,
            satellites=setup.satellites + 4 * self.scatter,
            wave=setup.wave + 5 * self.wave,
            pitch_across_px=setup.pitch_across_px * (1 + self.stretch),
            slant_deg=setup.slant_deg + 60 * self.slant,
            ink=cast(Colour, tuple(faded)),
            blur_px=setup.blur_px + 1.2 * setup.pitch_down_px * self.dirty_lens,
            light=setup.light * (1 - self.failing_light * until_faint),
            drift=setup.drift + self.drift,
        )

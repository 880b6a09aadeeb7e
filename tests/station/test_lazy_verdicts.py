"""What a verdict puts off is never worked out under the line's lock."""

from unittest.mock import Mock

import pytest

from inspector.events import Uninspected
from inspector.records.rows import product_row
from inspector.station.runner import _verify
from inspector.vision.later import Later
from inspector.vision.verdict import Finding, Reason, Verdict
from tests.station.bench import Bench

BLOT = (Finding(Reason.BLOT, "a blot"),)


@pytest.mark.parametrize("findings", [(), BLOT])
def test_only_a_rejects_characters_are_made_and_by_its_judge(findings):
    bench, characters = Bench(), Mock(return_value=())
    bench.sight()
    product = bench.line.take()
    product.recipe.judge.verify = lambda *_: Verdict("LOT 1", 0.5, findings, Later(characters))
    verdict = _verify(product, product.pixels, Mock())
    assert characters.call_count == len(findings)
    bench.line.judge(product, verdict, {})
    bench.until(1)
    product_row(bench.outcomes[0], pictured=False)
    assert characters.call_count == len(findings)


def test_a_failure_to_explain_a_reject_is_a_vision_error():
    product = Mock(number=1)
    product.recipe.judge.verify.return_value = Verdict("A", 0, BLOT, Later(divmod, 1, 0))
    assert _verify(product, None, Mock()) is Uninspected.VISION_ERROR

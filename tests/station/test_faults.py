"""One round of the fault run, and proof that its conveyor would notice a wrong verdict."""

from collections import Counter

import pytest

from tests.rigs.plc.program import PASSED, RESULT_VALID, Reading
from tests.station.faults.conveyor import Product, audit
from tests.station.faults.plant import Plant
from tests.station.stock import shaded_stock

STOCK = shaded_stock()


def test_no_disturbance_lets_a_bad_product_through_or_moves_a_verdict(tmp_path):
    plant = Plant(tmp_path, STOCK, ["shades"], seed=1)
    tally = plant.run(rate_hz=20, rounds=1)
    total = sum(tally.values(), Counter())
    assert tally.keys() >= plant.disturbances.keys()
    assert (total["got_through"], total["wrong_product"]) == (0, 0)
    assert total["products"] - total["bad"] - total["good_ejected_by_plc"] > 50
    [(span_ms,)] = plant.station.stored("SELECT max(at_ms) - min(at_ms) FROM products")
    assert span_ms > 86_400_000, "the daemon's wall clock did not jump"


def answer(for_s, quality):
    return Reading(
        RESULT_VALID | PASSED, 0, 0, 0, 1, 0, 0, quality, 100, 1, 0, 0, *[for_s + 0.1] * 2
    )


@pytest.mark.parametrize(
    ("passes_s", "results", "noticed"),
    [
        ([10.4], [answer(10, 10)], set()),
        ([10.43], [], {"got_through"}),
        ([10.45], [], {"got_through"}),
        ([], [answer(10.02, 10)], {"got_through", "wrong_product"}),
        ([], [answer(10, 20)], {"wrong_product"}),
        ([10.4, 10.41], [], {"wrong_product"}),
    ],
)
def test_the_conveyor_notices(passes_s, results, noticed):
    products = [
        Product(10.00, STOCK[1], True, ""),
        Product(10.02, STOCK[-1], True, ""),
        Product(10.04, STOCK[2], False, ""),
    ]
    counts = audit(products, 0.399, passes_s, [], results)[""]
    assert {key for key in ("got_through", "wrong_product") if counts[key]} == noticed

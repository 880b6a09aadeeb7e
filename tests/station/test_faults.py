"""One round of the fault run, and proof that its conveyor would notice a wrong verdict."""

from collections import Counter

import pytest

from benchmarks.faults.conveyor import Product, Records, audit
from benchmarks.faults.disturbances import DISTURBANCES, WITH_A_CARRIER
from benchmarks.faults.plant import Plant
from benchmarks.faults.store import shaded_store
from rigs.plc.program import PASSED, RESULT_VALID, Reading
from rigs.station.stock import Sample

WRONGS = ("got_through", "wrong_product", "record_wrong")
TESTED_ELSEWHERE = (
    "Daemon killed",
    "Clock steps a day back",
    "Killed, and started a day behind",
    "Killed, and started a day ahead",
)


def test_no_disturbance_lets_a_bad_product_through_or_moves_a_verdict(tmp_path):
    disturbances = {name: do for name, do in DISTURBANCES.items() if name not in TESTED_ELSEWHERE}
    plant = Plant(tmp_path, shaded_store(tmp_path), ["shades"], seed=1, rate_hz=25)
    tally = plant.run(disturbances, rounds=1)
    total = sum(tally.values(), Counter())
    assert tally.keys() >= disturbances.keys()
    assert [total[wrong] for wrong in WRONGS] == [0, 0, 0]
    assert total["products"] - total["bad"] - total["good_ejected_by_plc"] > 50
    assert "No space left" in plant.station.log, "the disk was never full"


def test_nor_does_a_plc_that_announces_products_and_then_fails(tmp_path):
    disturbances = {name: WITH_A_CARRIER[name] for name in ("PLC freezes", "PLC loses power")}
    plant = Plant(tmp_path, shaded_store(tmp_path), ["shades"], seed=1, rate_hz=15, carrier="s7")
    total = sum(plant.run(disturbances, rounds=1).values(), Counter())
    assert [total[wrong] for wrong in WRONGS] == [0, 0, 0]
    assert total["products"] - total["bad"] - total["good_ejected_by_plc"] > 0


def answer(for_s, quality, number=1, trigger_id=0):
    result = number, trigger_id, 0, quality, 100
    return Reading(RESULT_VALID | PASSED, 0, 0, 0, *result, 1, 0, 0, *[for_s + 0.1] * 2)


@pytest.mark.parametrize(
    ("trigger_id", "taken", "noticed"),
    [(1, {1, 2}, set()), (2, {1, 2}, {"got_through", "wrong_product"}), (2, {1}, {"record_wrong"})],
)
def test_the_conveyor_notices_a_wrong_trigger_id_that_the_plc_would_use(trigger_id, taken, noticed):
    products = [
        Product(10.00, Sample(None, True, 10), True, ""),
        Product(10.02, Sample(None, False, 890), True, ""),
    ]
    results, records = [answer(10, 10, trigger_id=trigger_id)], Records({1: (True, "")}, [])
    counts = audit(products, 0.399, [], [], results, records, taken)[""]
    assert {wrong for wrong in WRONGS if counts[wrong]} == noticed


@pytest.mark.parametrize(("quality", "wrong"), [(20, False), (10, True), (30, True)])
def test_a_pass_for_a_trigger_that_was_heard_late_must_be_a_good_frames(quality, wrong):
    products = [
        Product(10.00, Sample(None, True, 10), True, "", due=False, lot="old"),
        Product(10.02, Sample(None, True, 20), True, "", lot="new"),
        Product(10.04, Sample(None, False, 30), True, "", lot="new"),
    ]
    results, records = [answer(10, quality, trigger_id=1)], Records({1: (True, "new")}, [])
    assert audit(products, 0.399, [], [], results, records, set())[""]["record_wrong"] == wrong


@pytest.mark.parametrize(
    ("passes_s", "results", "noticed"),
    [
        ([10.4], [answer(10, 10)], set()),
        ([10.43], [], {"got_through"}),
        ([10.45], [], {"got_through"}),
        ([10.47], [], {"got_through"}),
        ([], [answer(10.02, 10)], {"got_through", "wrong_product"}),
        ([], [answer(10, 20)], {"wrong_product"}),
        ([10.4, 10.41], [], {"wrong_product"}),
        ([], [answer(10, 10, number=2)], {"record_wrong"}),
        ([], [answer(10, 10, number=3)], {"record_wrong"}),
        ([], [answer(10, 10, number=4)], {"record_wrong"}),
        ([], [answer(10, 10, number=5)], set()),
    ],
)
def test_the_conveyor_notices(passes_s, results, noticed):
    products = [
        Product(10.00, Sample(None, True, 10), True, ""),
        Product(10.02, Sample(None, False, 890), True, ""),
        Product(10.04, Sample(None, True, 20), False, ""),
        Product(10.06, Sample(None, True, 30), True, "", due=False),
    ]
    records = Records({1: (True, ""), 2: (False, ""), 3: (True, "another")}, [range(5, 9)])
    counts = audit(products, 0.399, passes_s, [], results, records)[""]
    assert {wrong for wrong in WRONGS if counts[wrong]} == noticed

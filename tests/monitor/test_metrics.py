import weakref
from dataclasses import replace

import numpy as np

from inspector.events import Fault, FaultKind, Reset, Uninspected
from inspector.monitor.health.watch import QUEUED_PRINTS, HealthWatch
from inspector.vision.later import Later
from inspector.vision.verdict import Reason, Verdict
from rigs.standins import (
    AT,
    HEALTHY,
    ask,
    eventually,
    job_change,
    outcome,
    scrape,
    verdict,
)


def test_no_event_makes_a_new_series(monitor):
    before = scrape(monitor.port)
    for reason in Reason:
        monitor.observe(outcome(verdict(reason), lot="L1", stage_s={"unheard of": 1.0}))
    for reason in Uninspected:
        monitor.observe(outcome(reason))
    for kind in FaultKind:
        monitor.observe(Fault(AT, kind, "detail"))
    monitor.observe(job_change(error="broken"))

    assert scrape(monitor.port).keys() == before.keys()
    assert before["inspector_products_total", "pass"] == 0
    assert before["inspector_rejects_total", "lost_frame"] == 0


def test_each_product_counts_once_under_its_worst_reason(monitor):
    monitor.observe(outcome(latency_s=0.004))
    monitor.observe(outcome(verdict(Reason.SMEAR, Reason.BLOT), latency_s=0.03))
    monitor.observe(outcome(Uninspected.LOST_FRAME, latency_s=0.4))

    values = scrape(monitor.port)
    assert values["inspector_products_total", "pass"] == 1
    assert values["inspector_products_total", "reject"] == 2
    rejects = {key[1]: n for key, n in values.items() if key[0] == "inspector_rejects_total" and n}
    assert rejects == {"smear": 1, "lost_frame": 1}
    assert values["inspector_uninspected_total",] == 1
    assert values["inspector_quality_ratio_sum",] == 0.85 + 0.25
    assert values["inspector_latency_seconds_bucket", "0.05"] == 2


def test_faults_resets_and_reloads_are_counted(monitor):
    events = Fault(AT, FaultKind.REJECT_RATE, ""), Reset(AT, "button"), job_change(error="bad")
    for event in (*events, job_change(), job_change()):
        monitor.observe(event)

    values = scrape(monitor.port)
    assert values["inspector_faults_total", "reject_rate"] == 1
    assert values["inspector_resets_total",] == 1
    assert values["inspector_job_loads_total", "applied"] == 2
    assert values["inspector_job_loads_total", "refused"] == 1


def test_state_is_read_at_the_scrape(monitor, station):
    assert scrape(monitor.port)["inspector_ready",] == 1
    fault = Fault(AT, FaultKind.OUTPUT_LOST, "")
    station.become(ready=False, fault=fault, outputs_up={"gpio": False}, settings_error="bad")
    station.become(job='a "job"\n', queue_depth=4)

    values = scrape(monitor.port)
    assert values["inspector_ready",] == values["inspector_output_up", "gpio"] == 0
    assert values["inspector_fault_latched", "output_lost"] == values["inspector_job_refused",] == 1
    assert values["inspector_fault_latched", "reject_rate"] == 0
    assert values["inspector_job_info", 'a "job"\n', "3f2a"] == 1
    assert values["inspector_queued_frames",] == 4
    assert values["inspector_dropped_total", "images"] == 3
    assert 0 < values["inspector_disk_free_bytes",] <= values["inspector_disk_size_bytes",]


def test_a_data_folder_that_is_gone_has_no_room(start_monitor, tmp_path):
    assert scrape(start_monitor(tmp_path / "gone").port)["inspector_disk_free_bytes",] == 0


def test_print_health_warns_and_learns_again(monitor):
    def warns():
        return scrape(monitor.port)["inspector_print_warning", "lens"]

    soft = replace(HEALTHY, sharpness=0.3)
    for measures in [HEALTHY] * 200 + [soft] * 100:
        monitor.observe(outcome(verdict(measures=measures)))
    eventually(warns)
    assert scrape(monitor.port)["inspector_print_drift_ratio", "focus"] < -1

    monitor.learn_again()
    eventually(lambda: not warns())
    assert scrape(monitor.port)["inspector_print_learnt_ratio",] == 0


def test_a_stalled_health_watch_drops_prints_and_counts_them(tmp_path):
    never_started = HealthWatch(tmp_path)
    for _ in range(QUEUED_PRINTS + 7):
        never_started.observe(outcome(verdict(measures=HEALTHY)))
    assert never_started.dropped == 7


def test_a_stalled_health_watch_holds_under_100_mb_of_pictures(tmp_path):
    never_started, pictures = HealthWatch(tmp_path), []
    for _ in range(1000):
        pictures.append(weakref.ref(picture := np.empty(350_000, np.uint8)))
        never_started.observe(outcome(Verdict("A", 1, (), measures=Later(len, picture))))
    assert 0 < sum(each().nbytes for each in pictures if each() is not None) < 100e6


def test_records_that_cannot_be_stored_show_in_the_metrics_and_on_the_page(monitor, station):
    assert scrape(monitor.port)["inspector_records_up",] == 1
    station.become(records_error="database or disk is full")
    assert scrape(monitor.port)["inspector_records_up",] == 0
    assert b"database or disk is full" in ask(monitor.port, "/page/state").body
    station.become(records_error="", records_lost=27)
    assert b"records of 27 packs were lost" in ask(monitor.port, "/page/state").body

"""The soak: `make soak`. Real harvesters, records, Modbus, scraping and the page, all at once.

The camera, the PLC, the scraper and the browser are played by this process, on the same cores.
"""

import json
import random
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import click
import numpy as np

from rigs.camera.rig import CameraRig
from rigs.plc.libmodbus import PollingPlc
from rigs.plc.program import MISSED, Program
from rigs.station.belt import Belt
from rigs.station.process import StationProcess, free_port
from rigs.station.reloads import reload_often
from rigs.station.stock import draw, labelled_stock, printed_stock

FRAME_PX = (1280, 720)
PLC_SCANS_HZ, PAGE_HZ, SCRAPES_HZ = 200, 2, 1
TARGET_MS = 25
MEMORY_POINTS = 10


@click.command()
@click.option("--seconds", default=600)
@click.option("--rate", default=100.0, help="Products a second.")
@click.option("--misprinted", default=0.02, help="The share of products.")
@click.option("--reloads", default=0, help="Job saves along the way, a third of them broken.")
@click.option("--zones", is_flag=True, help="A label of two taught texts and a dotted DataMatrix.")
def main(seconds: int, rate: float, misprinted: float, reloads: int, zones: bool) -> None:
    sys.setswitchinterval(0.0005)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stock = (labelled_stock if zones else printed_stock)(folder, FRAME_PX)
        rng, port = random.Random(0), free_port()
        camera = stack.enter_context(CameraRig(FRAME_PX))
        program = Program(stack.enter_context(closing(PollingPlc(port))))
        modbus = {"role": "server", "port": port, "buffer_results": round(rate)}
        station = StationProcess(folder, camera=camera.settings(), modbus=modbus, settle_ms=200)
        stack.callback(station.kill)
        station.start().stop()  # Leaves the cache warm.
        launched_s = time.monotonic()
        station.start()
        click.echo(f"ready in {time.monotonic() - launched_s:.2f} s")

        memory_mb, ticks = [], machine_ticks()
        with (
            Belt(PLC_SCANS_HZ, program.take_results),
            Belt(PAGE_HZ, lambda: look_at_the_page(station)),
            Belt(SCRAPES_HZ, lambda: station.get("/metrics")),
            Belt(1, lambda: memory_mb.append(resident_mb(station))),
        ):
            products = round(seconds * rate)
            with Belt(
                rate, lambda: camera.trigger(draw(stock, rng, misprinted).pixels), products
            ) as belt:
                edit_the_job(station, reloads, seconds)
                station.wait_for(lambda: not belt.running, 2 * seconds + 60)
            station.wait_for(lambda: sum(station.products) >= products)
            station.wait_for(lambda: not station.metrics()["inspector_queued_frames",])
            time.sleep(1)
        metrics, ticks = station.metrics(), machine_ticks() - ticks
        station.stop()
        [(stored,)] = station.stored("SELECT count(*) FROM products")
    missed = report_products(belt.times_s, program.results, stored, metrics)
    report_latency(belt.times_s, program.results, metrics)
    points = np.array_split(memory_mb, min(MEMORY_POINTS, len(memory_mb)))
    click.echo(f"resident MB of all processes, over time: {[round(max(p)) for p in points]}")
    idle, stolen = (ticks[3] + ticks[4]) / ticks.sum(), ticks[7] / ticks.sum()
    click.echo(f"the cores were {idle:.0%} idle, and the hypervisor took {stolen:.1%} of them")
    sys.exit(bool(missed))


def look_at_the_page(station):
    last = json.loads(station.get("/page/state")[1])["last"]
    if last and last["picture"]:
        station.get(f"/{last['picture']}")


def edit_the_job(station, times, seconds):
    """Spreads the edits over most of the run."""
    job, pause_s = station.job.read_text(), 0.8 * seconds / max(times, 1)
    reload_often(station, times, lambda number: f"{job}\nvariables: {{edit: {number}}}\n", pause_s)


def resident_mb(station):
    pids = (station.process.pid, *station.children)
    lines = (line for pid in pids for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return sum(int(line.split()[1]) for line in lines if line.startswith("VmRSS")) * 1024 / 1e6


def machine_ticks():
    """User, nice, system, idle, waiting, two kinds of interrupt, and stolen."""
    return np.array(Path("/proc/stat").read_text().split()[1:9], int)


def report_products(sent_s, results, stored, metrics):
    missed = len(sent_s) - sum(not result.flags & MISSED for result in results)
    rate = (len(sent_s) - 1) / (sent_s[-1] - sent_s[0])
    click.echo(f"{len(sent_s)} products at {rate:.1f} a second: {missed} missed, {stored} recorded")
    for family in ("rejects", "dropped", "job_loads"):
        counts = {
            k[1]: int(n) for k, n in metrics.items() if k[0] == f"inspector_{family}_total" and n
        }
        click.echo(f"{family}: {counts}")
    return missed


def report_latency(sent_s, results, metrics):
    """The PLC's figure adds its own scan to the station's."""
    first = results[0].product
    waits_ms = np.array([1000 * (r.answered_s - sent_s[r.product - first]) for r in results])
    shown = (f"p{p:g} {np.percentile(waits_ms, p):.1f}" for p in (50, 90, 99, 99.9, 100))
    click.echo(f"ms from trigger until the PLC has read the result: {', '.join(shown)}")
    click.echo(f"within {TARGET_MS} ms: {np.mean(waits_ms <= TARGET_MS):.2%}")
    total = metrics["inspector_latency_seconds_count",]
    buckets = (
        f"{1000 * float(key[1]):g} ms {count / total:.2%}"
        for key, count in metrics.items()
        if key[0] == "inspector_latency_seconds_bucket" and 0.005 <= float(key[1]) <= 0.1
    )
    click.echo(f"from trigger to output, by the station's own clock, within: {', '.join(buckets)}")
    judging_s = sum(s for key, s in metrics.items() if key[0].endswith("duration_seconds_sum"))
    judged = metrics["inspector_quality_ratio_count",]
    click.echo(f"a verdict took {1000 * judging_s / judged:.1f} ms on average")


if __name__ == "__main__":
    main()

"""How many of the good real photographs `inspector read` gives exactly, and how soon."""

import statistics
import time
from collections import Counter, defaultdict

import click
import cv2

from benchmarks.photos import UNSET, field_photos, photos
from inspector.vision.reader import read_code


@click.command(help=__doc__)
def main() -> None:
    chosen = [
        p for p in (*photos(), *field_photos()) if p.verdict == "pass" and p.kind != "binarised"
    ]
    if not chosen:
        raise click.ClickException(UNSET)
    cv2.setNumThreads(1)
    read_code(chosen[0].pixels())
    groups: dict[str, Counter[str]] = defaultdict(Counter)
    times = []
    for photo in chosen:
        pixels, started = photo.pixels(), time.process_time()
        text = read_code(pixels).text
        times.append(time.process_time() - started)
        spaces_aside = text.replace(" ", "") == photo.text.replace(" ", "")
        part = "set aside" if photo.set_aside else "tuned on"
        for group in (f"{photo.kind or 'first set'}, {part}", "all"):
            groups[group].update(of=1, exact=text == photo.text, spaces_aside=spaces_aside)
        if text != photo.text:
            click.echo(f"{photo} says {photo.text}, and is read as {text}", err=True)
    click.echo("| Photographs | Exact | Spaces aside |\n|---|--:|--:|")
    for name, n in sorted(groups.items()):
        click.echo(f"| {name} | {n['exact']} of {n['of']} | {n['spaces_aside']} |")
    click.echo(f"\nCPU time: median {statistics.median(times):.1f} s, slowest {max(times):.1f} s.")


if __name__ == "__main__":
    main()

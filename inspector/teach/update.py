"""Widens the ranges in a job file, and leaves every other byte as its owner saved it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import yaml

from inspector.config.job import Job, JobSettings
from inspector.config.search import Search
from inspector.errors import InputError
from inspector.files.text import decoded
from inspector.files.yaml_file import parse_document
from inspector.files.yaml_verbatim import quote_lines
from inspector.teach.ranges import learn_search

_SPANS = ("pitch_across_px", "pitch_down_px", "slant_deg", "character_spacing")
_ANY_WAY_ROUND = (-180.0, 180.0)

Numbers = Sequence[float]


def widened_search(was: Job, now: Search) -> Search:
    """What the owner has deleted, opened up, or drawn tighter than it was taught stays so."""
    assert was.taught is not None
    own, taught = was.settings.search, learn_search(was.taught.prints)
    changes = {
        key: _widened(getattr(own, key), getattr(taught, key), getattr(now, key))
        for key in _SPANS
        if getattr(own, key) and getattr(now, key)
    }
    if own.region and now.region:
        left, top, right, bottom = _widened(
            *(_edges(region or own.region) for region in (own.region, taught.region, now.region))
        )
        changes["region"] = left, top, right - left, bottom - top
    if own.angle_deg:
        changes["angle_deg"] = _widened_angles(own.angle_deg, taught.angle_deg, now.angle_deg)
    return Search.model_validate(own.model_dump() | changes)


def _widened(own: Numbers, taught: Numbers | None, now: Numbers) -> tuple[float, ...]:
    """Each is its lower bounds followed by its upper bounds."""
    outwards = [-1] * (len(own) // 2) + [1] * (len(own) // 2)
    return tuple(
        new if out * new > out * bound >= out * old else bound
        for out, bound, old, new in zip(outwards, own, taught or own, now, strict=True)
    )


def _edges(region: Numbers) -> Numbers:
    left, top, width, height = region
    return left, top, left + width, top + height


def _widened_angles(own: Numbers, taught: Numbers | None, now: Numbers | None) -> tuple[float, ...]:
    def beside_own(span: Numbers) -> Numbers:
        return [end + 360 * round((sum(own) - sum(span)) / 720) for end in span]

    before = beside_own(taught or _ANY_WAY_ROUND)
    if now is None:
        return tuple(own) if own[0] > before[0] or own[1] < before[1] else _ANY_WAY_ROUND
    return tuple(min(max(end, -360), 360) for end in _widened(own, before, beside_own(now)))


def with_search(path: Path, data: bytes, was: Search, now: Search) -> bytes:
    """The file with only the numbers that differ replaced, or as it was if that cannot be done."""
    text, encoding = decoded(path, data)
    lines = text.splitlines(keepends=True)
    source = "\n".join(text.splitlines())
    try:
        edits = list(_edits(source.replace("\N{NO-BREAK SPACE}", " "), was, now))
    except yaml.YAMLError:
        return data
    for node, number in sorted(edits, key=lambda edit: -edit[0].start_mark.index):
        at, start, end = node.start_mark.line, node.start_mark.column, node.end_mark.column
        lines[at] = f"{lines[at][:start]}{number:g}{lines[at][end:]}"
    edited = "".join(lines)
    return edited.encode(encoding) if _search_in(path, edited) == now else data


def _edits(source: str, was: Search, now: Search) -> Iterator[tuple[yaml.Node, float]]:
    root = yaml.compose(quote_lines(source.lstrip("\ufeff"), "text"), yaml.BaseLoader)
    for key, node in _entries(_entries(root).get("search")).items():
        if isinstance(node, yaml.SequenceNode):
            each = zip(node.value, getattr(was, key), getattr(now, key), strict=True)
            yield from ((item, new) for item, old, new in each if new != old)


def _entries(node: yaml.Node | None) -> dict[str, yaml.Node]:
    pairs = node.value if isinstance(node, yaml.MappingNode) else ()
    return {key.value: value for key, value in pairs}


def _search_in(path: Path, text: str) -> Search | None:
    try:
        source = "\n".join(text.lstrip("\ufeff").splitlines())
        return parse_document(path, source).validate(JobSettings).search
    except InputError:
        return None

"""The words of the two blocks, on every carrier. PLC programs rely on them, so only add."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntFlag
from typing import NamedTuple

MAP_VERSION = 1
LARGEST_WORD = 0xFFFF
LOT_CHARACTERS = 32
ZONE_SHIFT = 12
"""The top four bits of the status word hold the number of the zone that failed."""

REASON_CODES = {
    "": 0,
    "no_print": 1,
    "wrong_character": 2,
    "missing_character": 3,
    "extra_character": 4,
    "missing_line": 5,
    "lost_rows": 6,
    "broken_character": 7,
    "opened_loop": 8,
    "filled_loop": 9,
    "blot": 10,
    "smear": 11,
    "double_print": 12,
    "scattered_dots": 13,
    "faint": 14,
    "cut_off": 15,
    "no_barcode": 20,
    "unreadable_barcode": 21,
    "wrong_barcode": 22,
    "incomplete_frame": 101,
    "lost_frame": 102,
    "missed_trigger": 103,
    "queue_full": 104,
    "late_result": 105,
    "vision_error": 106,
    "not_ready": 107,
    "stale_frame": 108,
    "unreadable_frame": 109,
    "frozen_frame": 110,
}
OTHER_PRINT_FAULT = 99
FIRST_UNINSPECTED = 100
FAULT_CODES = {
    None: 0,
    "rejects_in_a_row": 1,
    "reject_rate": 2,
    "reject_not_confirmed": 3,
    "output_lost": 4,
    "camera_frozen": 5,
    "clock_in_doubt": 6,
    "state_lost": 7,
    "challenge_test": 8,
}

_STATUS = struct.Struct(">5H2I7H")
_COMMANDS = struct.Struct(f">HI3H{LOT_CHARACTERS}s")
STATUS_REGISTERS = _STATUS.size // 2
LOT_REGISTERS = LOT_CHARACTERS // 2
COMMAND_REGISTERS = _COMMANDS.size // 2
CHANGE_ID_REGISTER = 4
"""Its place among the commands."""


class Flag(IntFlag):
    """The bits of the status word."""

    READY = 1 << 0
    RESULT_VALID = 1 << 1
    PASSED = 1 << 2
    MISSED_ACQUISITION = 1 << 3
    OVERRUN = 1 << 4
    LINE_STOP = 1 << 5
    SHADOW = 1 << 6
    CHANGE_REFUSED = 1 << 7
    RECORDS_FAILING = 1 << 8


class StatusBlock(NamedTuple):
    """From the station to the PLC, in the order of the registers."""

    flags: int
    heartbeat: int
    fault: int
    trigger_ack: int
    last_seen: int
    product: int
    trigger_id: int
    reason: int
    quality: int
    age_ms: int
    waiting: int
    job: int
    change_ack: int
    lot: str = ""

    def registers(self, *, with_lot: bool = False) -> list[int]:
        numbers = _STATUS.pack(MAP_VERSION, *self[:-1])
        return unpack(numbers + _lot_bytes(self.lot) if with_lot else numbers)


@dataclass(frozen=True)
class CommandBlock:
    """From the PLC to the station, in the order of the registers."""

    trigger_id: int = 0
    result_ack: int = 0
    reset: int = 0
    change_id: int = 0
    job: int = 0
    lot: str = ""

    @classmethod
    def read(cls, registers: Sequence[int]) -> "CommandBlock":
        trigger_id, result_ack, reset, change_id, job, lot = _COMMANDS.unpack(pack(registers))
        text = lot.partition(b"\0")[0].decode("latin-1").strip()
        return cls(trigger_id, result_ack, reset, change_id, job, text)


def product_id(number: int) -> int:
    """A product's number in 32 bits. It wraps past 0, which means no product."""
    return (number - 1) % 0xFFFF_FFFF + 1 if number else 0


def status_size(*, with_lot: bool) -> int:
    return STATUS_REGISTERS + (LOT_REGISTERS if with_lot else 0)


def pack(words: Sequence[int]) -> bytes:
    return struct.pack(f">{len(words)}H", *words)


def unpack(data: bytes) -> list[int]:
    return list(struct.unpack(f">{len(data) // 2}H", data))


def _lot_bytes(lot: str) -> bytes:
    """`?` stands for whatever cannot be shown, so that a long lot does not pass for its start."""
    shown = lot if len(lot) <= LOT_CHARACTERS else lot[: LOT_CHARACTERS - 1] + "?"
    return shown.encode("latin-1", "replace").ljust(LOT_CHARACTERS, b"\0")

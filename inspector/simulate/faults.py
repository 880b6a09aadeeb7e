"""Every way in which a simulated print can be bad."""

from collections.abc import Callable

from numpy.random import Generator

from inspector.errors import InputError
from inspector.simulate import lost_ink, stray_ink, text_faults
from inspector.simulate.proof import NoPlaceForFaultError, Proof

CUT_OFF = "cut_off"

_FAULTS: dict[str, Callable[[Proof, Generator], Proof]] = {
    "no_print": text_faults.no_print,
    "wrong_character": text_faults.wrong_character,
    "look_alike": text_faults.look_alike,
    "missing_character": text_faults.missing_character,
    "extra_character": text_faults.extra_character,
    "missing_line": text_faults.missing_line,
    "lost_rows": lost_ink.lost_rows,
    "broken_character": lost_ink.broken_character,
    "opened_loop": lost_ink.opened_loop,
    "filled_loop": stray_ink.filled_loop,
    "blot": stray_ink.blot,
    "smear": stray_ink.smear,
    "double_print": stray_ink.double_print,
    "scattered_dots": stray_ink.scattered_dots,
    "faint": lost_ink.faint,
    CUT_OFF: lambda proof, rng: proof,  # The print is sound: the product is in the wrong place.
}
FAULTS = tuple(_FAULTS)


def reason_for(fault: str) -> str:
    """The reason that a verdict should give for a fault."""
    return "wrong_character" if fault == "look_alike" else fault


def spoil(proof: Proof, fault: str, rng: Generator) -> Proof:
    """Raises `NoPlaceForFaultError` where the code has nothing that the fault could spoil."""
    if fault not in _FAULTS:
        raise InputError(f"no fault {fault!r}: there are {', '.join(FAULTS)}")
    try:
        return _FAULTS[fault](proof, rng)
    except NoPlaceForFaultError as error:
        raise NoPlaceForFaultError(f"{proof.expected} cannot have {fault}: {error}") from None

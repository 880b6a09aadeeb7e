"""Where a station serves its page and its metrics."""

import re

from pydantic import Field, IPvAnyAddress, SecretStr, field_validator

from inspector.files.section import Secret, Section


class HttpSettings(Section):
    """The operator page, `/metrics` and `/healthz`."""

    host: str = Field("127.0.0.1", min_length=1)
    """The address to listen on. `0.0.0.0` lets other machines in."""
    port: int = Field(9810, ge=0, le=65535)
    """Each station on one machine needs its own. 0 takes any free port."""
    token: Secret | None = None
    """What an operator types to clear a fault or set the lot, of 8 to 200 characters. Without it
    or `access.users`, the page only shows."""
    names: tuple[str, ...] = ()
    """Other names by which browsers reach the page, such as an alias or a proxy's. Its addresses
    and the machine's own name need no entry."""
    proxy: IPvAnyAddress | None = None
    """The address of a proxy whose `X-Forwarded-For` is believed, so that the records and the limit
    on guesses go by each browser's own address."""

    @field_validator("names")
    @classmethod
    def _are_host_names(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if not re.fullmatch("[A-Za-z0-9_.-]{1,254}", name):
                raise ValueError(f"write {name!r} as a bare name, such as line-1.plant.example")
        return names

    @field_validator("token")
    @classmethod
    def _fits_a_header(cls, token: SecretStr | None) -> SecretStr | None:
        if token is not None and not re.fullmatch("[!-~]{8,200}", token.get_secret_value()):
            raise ValueError("use 8 to 200 letters, digits and marks, with no spaces or accents")
        return token

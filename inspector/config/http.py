"""Where a station serves its page and its metrics."""

from pydantic import Field, SecretStr, field_validator

from inspector.files.section import Section


class HttpSettings(Section):
    """The operator page, `/metrics` and `/healthz`."""

    host: str = Field("127.0.0.1", min_length=1)
    """The address to listen on. `0.0.0.0` lets other machines in."""
    port: int = Field(9810, ge=0, le=65535)
    """Each station on one machine needs its own. 0 takes any free port."""
    token: SecretStr | None = Field(None, min_length=8, max_length=200)
    """What an operator types to clear a fault or set the lot. Without one the page only shows."""

    @field_validator("token")
    @classmethod
    def _fits_a_header(cls, token: SecretStr | None) -> SecretStr | None:
        if token and not all("!" <= character <= "~" for character in token.get_secret_value()):
            raise ValueError("use plain letters, digits and punctuation, with no spaces or accents")
        return token

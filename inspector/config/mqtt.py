"""The MQTT broker that a station publishes to."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from inspector.config.host import host_alone
from inspector.files.section import BadKeyError, FilePath, Secret, Section

PLAIN_PORT, TLS_PORT = 1883, 8883


class MqttSettings(Section):
    """Products, status, faults and warnings, as JSON. It needs the extra `mqtt`."""

    host: Annotated[str, host_alone("`port` and `tls` are keys of their own")] = Field(min_length=1)
    """The broker's address."""
    port: int | None = Field(None, ge=1, le=65535)
    """The broker's port. Left out, it is 1883, or 8883 with `tls`."""
    topic: str = Field(min_length=1, max_length=200)
    """What each topic begins with, such as `plant/line-1`. Each station needs its own."""
    username: str | None = Field(None, min_length=1, max_length=1000)
    """Who the station is to the broker."""
    password: Secret | None = Field(None, max_length=10_000)
    """Without `tls` it crosses the network as it is."""
    tls: bool = False
    """Whether to encrypt, and to check the broker's certificate against `host`."""
    ca_file: FilePath | None = None
    """The authority that signed the broker's certificate, as PEM. Otherwise the system's."""
    buffer_messages: int = Field(5000, ge=10, le=100_000)
    """How many messages may wait for the broker. Any more are dropped, and counted."""

    @property
    def address(self) -> tuple[str, int]:
        return self.host, self.port or (TLS_PORT if self.tls else PLAIN_PORT)

    @field_validator("topic")
    @classmethod
    def _can_be_published_to(cls, topic: str) -> str:
        if set(topic) & set("+#") or topic.startswith("$") or not topic.isprintable():
            raise ValueError(
                "a topic holds no +, # or control character, and does not begin with $"
            )
        return topic.removesuffix("/")

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        if self.ca_file and not self.tls:
            raise BadKeyError("this needs `tls: true`", "ca_file")
        if self.password is not None and not self.username:
            raise BadKeyError("this needs a `username`", "password")
        return self

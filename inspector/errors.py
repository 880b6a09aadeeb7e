"""The one error that users are meant to see."""


class InputError(Exception):
    """A file, argument or image cannot be used. The message names the cause."""

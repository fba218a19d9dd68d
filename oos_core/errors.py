"""The one error that users are meant to read."""


class Refusal(ValueError):
    """An input that cannot be used, or a question with no answer. The message says why."""

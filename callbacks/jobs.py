"""Work too slow for a slider move, cut into steps that the browser asks for one by one.

A step is a pure function of the link, so any worker can take it. A job's key names its inputs, and
parts under any other key are ignored, so a stale result is never drawn.
"""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pydantic import TypeAdapter
from werkzeug.exceptions import BadRequest

from callbacks.messages import Work
from oos_core.version import __version__


def key_of(*inputs: object) -> str:
    return hashlib.sha256(repr((__version__, inputs)).encode()).hexdigest()[:24]


class Job(NamedTuple):
    key: str
    part: TypeAdapter[Any]  # of what a step returns
    steps: Sequence[Callable[[], Any]]
    brief: bool = False  # an export takes the time to run it

    def run(self, step: int) -> str:
        """One step's result as JSON, behind a checksum that ties it to this job and step."""
        text = self.part.dump_json(self.steps[step]()).decode()
        return f"{key_of(self.key, step, text)} {text}"

    def parts(self, work: Work | None) -> list[Any]:
        """What the browser holds of this job."""
        parts = []
        for step, part in enumerate(work.parts if work and work.key == self.key else ()):
            checksum, _, text = part.partition(" ")
            if checksum != key_of(self.key, step, text):
                raise BadRequest("The page's stored results are damaged. Reload the page.")
            parts.append(self.part.validate_json(text))
        return parts

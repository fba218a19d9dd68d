"""What the browser may send. The link is the whole state, so every request carries it."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Pixels = Annotated[int, Field(ge=0, le=20_000)]
Short = Annotated[str, Field(max_length=1_000)]


class _Checked(BaseModel):
    # Any limit on length also makes pydantic refuse text that is not valid Unicode.
    model_config = ConfigDict(extra="forbid", frozen=True, str_max_length=2**24)


class Message(_Checked):
    serial: Annotated[int, Field(ge=0, le=2**53)]  # comes back in the reply
    link: str


class Work(_Checked):
    """The finished steps of a job. The browser keeps them, because the server keeps nothing."""

    key: Short = ""
    parts: Annotated[list[str], Field(max_length=16)] = []


class ViewRequest(Message):
    size: tuple[Pixels, Pixels] = (900, 420)  # of the chart, to place its labels
    work: Work = Work()
    more_charts: bool = False  # whether any are on the page beside or below the main one
    fleet_table: Short = ""  # the key of the table that is on the page already


class JobRequest(Message):
    step: Annotated[int, Field(ge=0)]


class ExportRequest(Message):
    kind: Literal["csv", "html", "xlsx", "fleet", "template"]
    address: Annotated[str, Field(pattern=r"^https?://\S+$", max_length=2_000)]  # of the page
    work: Annotated[dict[Short, Work], Field(max_length=8)] = {}  # by view


class FleetRequest(Message):
    action: Literal["read", "add", "change", "keep"]
    content: str = ""  # read: a file, in Base64
    rows: list[int] = []  # change, keep
    texts: dict[Literal["name", "longitude", "modules"], str] = {}  # add, change

"""The Modules view's memo."""

from callbacks.messages import ActionRequest
from callbacks.tables.memo import Memo, recalled, table_key
from oos_core.inputs.review import read_review
from oos_core.inputs.scenario import PARAMETERS
from oos_core.system.module_table import ModuleTable

NAME = "modules"


def modules_key(table: ModuleTable | None) -> str:
    """With no table, the one row that stands for it keeps its id while the sliders move."""
    return table_key(PARAMETERS["modules"].format(table) if table else "")


def recall(kept: object, table: ModuleTable | None) -> Memo:
    return recalled(kept, modules_key(table), len(table.types) if table else 1)


def current(request: ActionRequest) -> Memo:
    return recall(request.memos.get(NAME), read_review(request.link).values.get("modules"))

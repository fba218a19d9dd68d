"""A module for each view: what it computes, its job, its actions and its exports."""

from importlib import import_module

from callbacks.view import View
from oos_core.inputs.links import page_keys

VIEWS: dict[str, View] = {
    name: import_module(f"{__name__}.{name}").VIEW for name in page_keys.VIEWS
}

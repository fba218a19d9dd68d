"""Wiring only: a request from the browser → a scenario → `oos_core` → `layouts`."""

"""A package for each view: its controls, and its charts and text as functions of results."""

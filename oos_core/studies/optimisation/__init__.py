"""The search for the best architecture, described in docs/optimisation.md.

`space` is what may be chosen. `exploring` picks architectures from the rough `atlas` of them all,
`screening` sizes each by formula, and `judging` simulates the best. `search` takes these in steps.
"""

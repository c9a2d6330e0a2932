"""A deck's SCHEDULE section, read into a timeline of well states.

`timeline` reads it. From the timeline come the Plan's `wells`, the `report_steps` that Flow and
the export get, the `operations` of the built-in simulator, and the warnings of `overrides`.
"""

"""Bounds on a study's text, far above real use. Past one, the refusal is quick."""

STUDY_BYTES = 1_000_000  # one .wag file
DATA_BYTES = 1_000_000_000  # one data file
NESTING = 20  # brackets within brackets, and parameters defined by parameters
INCLUDE_DEPTH = 20
INCLUDES = 200  # in all, counting repeats
VALUE_PARTS = 10_000  # numbers and words in one value, with its parameters filled in
SWEEP_POINTS = 10_000  # points times repeats
ERRORS = 50  # reported at once

"""Bounds on a study's text, far above real use. Past one, the refusal is quick."""

STUDY_BYTES = 1_000_000  # one .wag file, and a study with all that it includes
DATA_BYTES = 1_000_000_000  # one data file
NESTING = 20  # brackets within brackets, and parameters defined by parameters
INCLUDE_DEPTH = 20
INCLUDES = 200  # in all, counting repeats
FILE_WORDS = 100_000  # as below, with comments and line ends, in one .wag file
STATEMENT_WORDS = 30_000  # numbers, names and symbols in one statement
FILLED_PARTS = 30_000  # values that parameters stand for, over all their uses
SWEEP_POINTS = 10_000  # points times repeats
ERRORS = 50  # reported at once

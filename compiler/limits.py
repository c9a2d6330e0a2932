"""How large a study may be. Each is checked before anything of that size is made."""

CELLS = 5_000_000
REALIZATIONS = 1_000
CELLS_IN_ENSEMBLE = 100_000_000  # cells × realizations
SCHEDULE_DAYS = 10_000_000  # of a deck
CONTROL_STEPS = 5_000
TIME_STEPS = 100_000  # that `time_step` may ask for
CONTROLS = 10_000_000  # values in one schedule, fixed ones included
CSV_BYTES = 100_000_000
HEADER_LINE = 100  # how far down a CSV file its header is looked for
TABLE_ROWS = 10_000
RECORD_ITEMS = 100_000
COMPONENTS = 40  # of an equation of state

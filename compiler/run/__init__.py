"""How a study is run and recognized: its stages, executor, settings and hashes."""

# Raise it when the optimizer's rules change or a simulator's results are corrected. A stored run
# keeps the rules of its revision, and has its values simulated again when it is resumed.
REVISION = 2

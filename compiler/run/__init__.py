"""How a study is run and recognized: its stages, executor, settings and hashes."""

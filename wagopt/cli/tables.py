"""A report's table in the terminal."""

from wagopt.cli.output import show, table
from wagopt.runtime.report.page import Table


def show_table(contents: Table, text_columns: int = 1) -> None:
    shown = table(*contents.headers, text_columns=text_columns)
    for row in contents.rows:
        shown.add_row(*row)
    show(shown)

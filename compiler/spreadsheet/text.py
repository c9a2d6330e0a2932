"""Keeps users' text from becoming a formula when a spreadsheet opens a CSV file."""

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r", "'")


def as_text(word: str) -> str:
    """With the apostrophe that marks a cell as text, where it needs one."""
    return f"'{word}" if word.startswith(_STARTS_A_FORMULA) else word


def unmarked(cell: str) -> str:
    """Undoes `as_text`."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_STARTS_A_FORMULA) else cell

"""Reading a text file, with an error that says why it cannot be read."""

import stat
from pathlib import Path

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.encoding import text_of
from wagopt.dsl.files.paths import similar_file


def read_text(
    path: Path, named_at: Place | None = None, *, max_bytes: int = limits.DATA_BYTES
) -> str:
    """A file's text, with `\\n` line ends and plain spaces.

    A file that cannot be read is reported at `named_at`, where the study names it.
    """
    place = named_at or Place(path, source="")
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            what = "a folder, not a file" if path.is_dir() else "not an ordinary file"
            raise StudyError.at(place, f"`{path}` is {what}")
        if status.st_size > max_bytes:
            raise StudyError.at(
                place, f"`{path}` has {status.st_size:,} bytes, and the limit is {max_bytes:,}"
            )
        data = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise StudyError.at(place, f"there is no file `{path}`", similar_file(path)) from None
    except OSError as error:
        raise StudyError.at(place, f"cannot read `{path}`: {error.strerror}") from None
    text = text_of(data)
    if text is None:
        workbook = path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods")
        hint = "save the sheet as CSV" if workbook else "save it as plain text (UTF-8)"
        raise StudyError.at(place, f"`{path}` is not a text file", hint)
    return text

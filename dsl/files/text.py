"""Text files as people save them."""

import codecs
import re
import stat
from pathlib import Path

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.files.paths import similar_file

# UTF-32's marks come first, because UTF-16's little-endian mark begins one of them.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000\f\v]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_LINE_ENDS = re.compile("\r{0,2}\n|[\r\x85\u2028\u2029]")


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
    text = _decode(data)
    if text is None or "\0" in text:
        workbook = path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods")
        hint = "save the sheet as CSV" if workbook else "save it as plain text (UTF-8)"
        raise StudyError.at(place, f"`{path}` is not a text file", hint)
    return tidy(text)


def tidy(text: str) -> str:
    """Text with `\\n` line ends, plain spaces and no invisible marks."""
    if not text.isascii():
        text = _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text))
    elif not any(odd in text for odd in "\r\f\v\x1a"):
        return text
    # Ctrl-Z is how DOS tools end a file.
    return _LINE_ENDS.sub("\n", text.replace("\f", " ").replace("\v", " ")).rstrip("\x1a")


def _decode(data: bytes) -> str | None:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    head = data[:400]
    if marked:
        encodings = marked[:1]
    elif head.count(0) > len(head) // 4:  # UTF-16 without a mark: every other byte is zero
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8", "cp1252", "latin-1"]
        data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in encodings:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None

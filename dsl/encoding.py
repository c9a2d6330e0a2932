"""Bytes to text, in whichever encoding and with whichever line ends a file was saved."""

import codecs
import re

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


def text_of(data: bytes) -> str | None:
    """A file's text, with `\\n` line ends and plain spaces; None if it is not text."""
    text = _decode(data)
    return None if text is None or "\0" in text else tidy(text)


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

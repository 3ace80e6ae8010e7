"""From a path to text, however an editor or a spreadsheet saved it."""

import os
import re
from pathlib import Path

from ...problems import InputError

FILE_BYTES = 200_000_000

_MARKED = (
    "utf-32-le",
    "utf-32-be",
    "utf-8",
    "utf-16-le",
    "utf-16-be",
)  # the first mark begins with the fourth
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_SHARED = "[áâäçéëíîóôöúüß]"  # letters that the Western, Central European and Turkish code pages agree on


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's content, which may come from a pipe. One past the size limit is refused unread."""
    try:
        with Path(path).expanduser().open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > FILE_BYTES
            data = b"" if too_large else file.read(FILE_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None
    if too_large or len(data) > FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {FILE_BYTES // 10**6} MB for one file.")
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the encoding: the one marked, else the one given, else the likeliest."""
    marked = next((name for name in _MARKED if data.startswith("\ufeff".encode(name))), None)
    encoding = marked or encoding or _likeliest(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"There is no encoding {encoding!r}. Try utf-8, cp1252 or cp1250.") from None
    except ValueError:
        raise InputError(f"The file is not valid {encoding}. Save it again as UTF-8.") from None
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("This is not a text file. Save it as text in UTF-8.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), encoding


def depends_on_code_page(name: str) -> bool:
    """Whether another likely code page would spell the name differently."""
    return not re.sub(rf"(?<=[a-z]){_SHARED}{{1,2}}|{_SHARED}(?=[a-z])", "", name.lower()).isascii()


def _likeliest(data: bytes) -> str:
    start = data[:4096].rstrip(b"\x00")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if _decodes(data, "utf-8"):
        return "utf-8"
    # Latin scripts have an accent here and there; whole words of high bytes mean another script.
    words = re.findall(rb"[\x80-\xff]{4,}|(?<![\w\x80-\xff])[\x80-\xff]{3}(?!\w)", data[:100_000])
    if words:
        from charset_normalizer import from_bytes

        best = from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS).best()
        if best is not None and _decodes(data, best.encoding):
            return best.encoding
    return "cp1252" if _decodes(data, "cp1252") else "latin-1"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True

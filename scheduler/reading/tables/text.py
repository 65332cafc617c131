"""A file's bytes, and the encoding of its text."""

import codecs
import hashlib
import os
import re
from pathlib import Path

from scheduler.errors import InputError
from scheduler.model.names import nearest
from scheduler.reading.findings import Findings

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "euc_kr", "big5"]
# Between double quotes, TOML takes the \n of "data\new.csv" for a line break.
_ESCAPES = str.maketrans({"\b": "\\b", "\t": "\\t", "\n": "\\n", "\f": "\\f", "\r": "\\r"})
_CHUNK = 2**20


def path_from(folder: Path, text: str) -> Path:
    """A path in a model file, which may have been written on Windows."""
    text = text.translate(_ESCAPES)
    path = folder / os.path.expanduser(text)
    return path if os.path.exists(path) else folder / os.path.expanduser(text.replace("\\", "/"))


def read_bytes(path: Path, limit: int, findings: Findings) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_large else b"".join(file.read(_CHUNK) for _ in range(limit // _CHUNK + 1))
    except FileNotFoundError:
        close = nearest(path.name, os.listdir(path.parent)) if os.access(path.parent, os.R_OK) else None
        cure = f'did you mean "{close}"?' if close else "check the path"
        raise InputError(f"{os.path.normpath(path)}: no such file; {cure}") from None
    except (OSError, ValueError) as error:
        cure = "close it in Excel, or check that you may read it"
        cure = cure if isinstance(error, PermissionError) else "check the path"
        cure = "is a folder; name a file in it" if os.path.isdir(path) else f"can't be read ({error}); {cure}"
        raise InputError(f"{path}: {cure}") from None
    if too_large or len(data) > limit:
        raise InputError(
            f"{path.name}: larger than the limit of {limit // 2**20} MiB; keep only the part that you need"
        )
    if not data.strip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe"):
        raise InputError(f"{path.name}: the file is empty; save or export it again")
    findings.digests[path.name] = hashlib.sha256(data).hexdigest()
    return data


def encoding_of(data: bytes, file: str, findings: Findings) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > min(len(data), 2000) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", data[:2000])) > min(len(data), 2000) / 50 or even + odd > 500:
        raise InputError(f"{file}: this is neither text nor a workbook; save the table as CSV or xlsx")
    if data.isascii() or _is_utf8(data):
        return "utf-8-sig"
    # Western text has an accent here and there. Other scripts fill whole words with such bytes.
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data[:_CHUNK]):
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", data[:_CHUNK])), cp_isolation=_OTHER_SCRIPTS)
    encoding = best.encoding if (best := guess.best()) else "cp1252"
    findings.warnings.append(f'{file}: not UTF-8, so read as {encoding}; if names look wrong, save it as "CSV UTF-8"')
    return encoding


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _CHUNK):
            decoder.decode(data[start : start + _CHUNK], final=start + _CHUNK >= len(data))
    except UnicodeDecodeError:
        return False
    return True

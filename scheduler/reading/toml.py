"""A TOML file as editors save it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from scheduler.errors import InputError
from scheduler.model.limits import MOST_MODEL_BYTES

from .cells.spelling import quoted
from .findings import Findings
from .tables.text import encoding_of, read_bytes

_CURLY = re.compile("[“”„‟«»]|(?<!\\w)[‘’‚]|[‘’](?!\\w)")
# By a pattern in the faulty line, or in the parser's message.
_CURES = {
    r"Cannot declare": "a table may come only once; for several shifts or contracts, write [[shift]] or [[contract]]",
    r"Cannot overwrite|Duplicate": "this key is already set; keep one",
    r"=\s*(True|False|TRUE|FALSE|yes|no)\b": "write true or false",
    r"=\s*\d+,\d": "write numbers with a decimal point and no commas",
    r"start\s*=\s*\d+[./-]": "write a date that exists, as in 2026-01-05",
    r"=\s*[^\s\"'\[{]": 'put text, durations and times in quotes, as in "20 s"',
}


def read_toml(path: Path, findings: Findings | None = None) -> dict[str, Any]:
    findings = findings or Findings()
    data = read_bytes(path, MOST_MODEL_BYTES, findings)
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"):
        raise InputError(
            f"{path.name}: this is data, not a model; `scheduler init --demand {path.name}` fits one to it"
        )
    text = re.sub(r"\r\n?", "\n", data.decode(encoding_of(data, path.name, findings), "replace"))
    text = re.sub(r"(?m)^[\xa0 ]+|[\xa0 ]*=[\xa0 ]*(?=[\"\d\[])", lambda gap: gap[0].replace("\xa0", " "), text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        found = re.search(r" \(at line (\d+).*", str(error))
        if not found:
            raise InputError(f"{path.name}: not valid TOML ({error}); close every quote and bracket") from None
        line, reason = text.split("\n")[int(found[1]) - 1].strip(), str(error)[: found.start()]
        if mended := _mended(line):
            raise InputError(f"{path.name}, line {found[1]}: {mended}") from None
        cures = (cure for pattern, cure in _CURES.items() if re.search(pattern, f"{line}\n{reason}"))
        cure = next(cures, 'write it as key = "value", and close every quote and bracket')
        raise InputError(
            f"{path.name}, line {found[1]}: can't read {quoted(line)} ({reason.lower()}); {cure}"
        ) from None


def _mended(line: str) -> str:
    """For the two slips that can't be seen in the line: what is wrong, and the line to write in its place."""
    code, faults = re.sub(r'\s+#[^"“”]*$', "", line)[:500], []
    straight = _CURLY.sub('"', code)
    if straight != code and not _is_valid(code.replace("\\", "/")):
        code = straight
        faults.append("its quotes are curly, as Word and mail programs make them, so use straight quotes, in Notepad")
    if re.search(r'"[^"]*\\', code) and not _is_valid(code):
        code = re.sub(r"\\+", "/", re.sub(r'"\\\\(?=\w)', '"//', code))
        faults.append("a \\ between quotes has a special meaning, so use / between folders, on Windows too")
    return f"{'; '.join(faults)}. Write it as: {code}" if faults else ""


def _is_valid(line: str) -> bool:
    try:
        tomllib.loads(line)
    except (ValueError, RecursionError):
        return False
    return True

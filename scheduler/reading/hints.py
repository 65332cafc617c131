"""The key that an unknown one stands for. One that only looks alike, with another meaning, is never suggested."""

import re
from difflib import SequenceMatcher

from scheduler.model.consistency import Key

from .cells.spelling import words
from .schema import fields_at, heading_of

# What planners call things that have another name here.
_OTHER_NAMES: dict[tuple[str, str], str] = {
    ("cover", "max"): r"max (staff|agents|on duty)|seats|desks",
    ("operation", "min_staff"): r"min (agents|on duty)",
    ("operation", "timezone"): r"tz|zone",
    ("operation", "open"): r"opening( hours| times)?|open(ing)? hours",
    ("demand", "handle_time"): r"aht|(average |mean )?(service|handling|handle) time",
    ("target", "service_level"): r"sla?",
    ("target", "max_mean_wait"): r"(max )?asa|max average wait",
    ("target", "max_abandon"): r"(max )?abandon(ment)?( rate)?",
    ("target", "max_occupancy"): r"occupancy",
    ("shift", "length"): r"duration",
    ("contract", "days"): r"(max )?(work(ing)? )?days( (per|a) week)?",
    ("contract", "max_hours"): r"max (weekly hours|hours (per|a) week)",
    ("contract", "min_hours"): r"min (weekly hours|hours (per|a) week)",
    ("contract", "max_consecutive_days"): r"max (days in a row|consecutive (shifts|work(ing)? days))",
    ("contract", "max_consecutive"): r"max (consecutive nights|nights in a row)",
    ("contract", "max_shifts"): r"max nights",
    ("contract", "max_people"): r"max (staff|headcount)",
    ("contract", "min_rest"): r"(min )?rest( between shifts| time| period)?",
    ("contract", "hourly_cost"): r"(hourly )?(wage|pay)|hourly rate|cost per hour",
}
# These mean something else in each table that has or might have them.
_VAGUE = ("name", "file", "days", "min", "max", "when", "start", "end", "length", "factor", "shift", "shifts", "over")
_SHORT = {"maximum": "max", "minimum": "min"}
_UNIT = r" (in )?(s|secs?|seconds|minutes|mins|h|hours|pct|percent)$"


def meant_by(key: Key) -> Key | None:
    """In the key's own table if possible, or else in another."""
    here, typed = key[:-1], " ".join(_SHORT.get(word, word) for word in words(str(key[-1])).split())
    named = [known for known, pattern in _OTHER_NAMES.items() if re.fullmatch(pattern, typed)]
    if own := [name for table, name in named if here[:1] == (table,) and name in fields_at(here)]:
        return (*here, own[0])
    for spelling in (typed, re.sub(_UNIT, "", typed)):
        if own := [name for name in fields_at(here) if _is_slip(spelling, name)]:
            return (*here, max(own, key=lambda name: SequenceMatcher(None, typed, name).ratio()))
    others = [(table, name) for table in fields_at(()) for name in fields_at((table,)) if name not in _VAGUE]
    elsewhere = [known for known in named if known[1] != "days" or typed != "days"]
    return next(iter(elsewhere + [known for known in others if _is_slip(typed, known[1])]), None)


def cure_for_unknown(key: Key, meant: Key | None) -> str:
    if meant is None:
        return "use one of " + ", ".join(f'"{name}"' for name in fields_at(key[:-1]))
    if meant[:-1] == key[:-1]:
        return f'did you mean "{meant[-1]}"?'
    return f'did you mean "{meant[-1]}", under {heading_of(str(meant[0]))}?'


def _is_slip(typed: str, name: str) -> bool:
    """The same words, in any order or run together, with at most a slip of the finger in each."""
    ours, theirs = name.split("_"), typed.split()
    if sorted(ours) == sorted(theirs) or "".join(ours) == "".join(theirs):
        return True
    return len(ours) == len(theirs) and all(map(_is_same_word, theirs, ours))


def _is_same_word(typed: str, word: str) -> bool:
    if sorted(typed) == sorted(word) or typed.rstrip("s") == word.rstrip("s"):
        return True
    slips = [it for it in SequenceMatcher(None, typed, word).get_opcodes() if it[0] != "equal"]
    letters = sum(max(end - begin, its_end - its_begin) for _, begin, end, its_begin, its_end in slips)
    return letters <= (2 if len(word) >= 8 else 1)

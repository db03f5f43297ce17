"""Guesses from the names of files: whose recording it is, and which video belongs to it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from pathlib import Path

PAPER_CONDITIONS = ("open_field_1", "novel_object", "open_field_2", "repeat_object")
LONGEST_GUESS = 40
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
_RAT = re.compile(
    rf"{_START}(?:(?:rat|animal|mouse|subject|sub)[-_ ]?|r)\d+[a-z]?{_END}|{_START}sub-[a-z0-9]+", re.I
)
_DAY = re.compile(rf"{_START}(?:(?:day|session|ses)[-_ ]?|d)\d+{_END}", re.I)
_DATE = re.compile(r"(?<!\d)(?:19|20)\d\d([-_]?)(?:0\d|1[0-2])\1[0-3]\d(?!\d)")


@dataclass(frozen=True)
class Guess:
    """Empty where the path does not tell."""

    rat: str
    day: str
    rest: str


def as_name(text: str) -> str:
    """One spelling, that any sheet and file system accepts."""
    return (
        re.sub(r"[^\w-]+|_+", "_", text)
        .strip("_-")
        .encode()[:LONGEST_GUESS]
        .decode(errors="ignore")
        .strip("_-")
    )


@cache
def _words(place: Path) -> set[str]:
    return set(re.findall(r"[^\W_]+", str(place).casefold()))


def guess_from(place: Path) -> Guess:
    """`place` is relative to the raw folder. Without telling names, it is read as rat/day/condition."""
    text, parts = place.as_posix(), place.parts
    rat_match, day_match = _RAT.search(text), _DAY.search(text) or _DATE.search(text)
    rat, day = rat_match[0] if rat_match else "", day_match[0] if day_match else ""
    folders = [part for part in parts[:-1] if not any(known and known in part for known in (rat, day))]
    if not rat:
        rat = folders.pop(0) if folders else place.name.partition(day)[0] if day and day in place.name else ""
    day = day or (folders[0] if folders else "")
    rest = place.name
    for known in filter(None, (rat, day)):
        rest = rest.replace(known, "", 1)
    stated = [
        name for name in PAPER_CONDITIONS if re.search(name.replace("_", "[-_ ]?") + r"(?!\d)", text, re.I)
    ]
    if rat_match:
        rat = re.sub(r"(?<=[a-z])[_ ](?=\d)", "", rat.lower())
    return Guess(as_name(rat), as_name(day), stated[0] if len(stated) == 1 else as_name(rest))


@cache
def _facts(place: Path) -> tuple[str, ...]:
    """The numbers of its rat, day and date, and its condition; each empty if the name does not state it."""
    found = (pattern.search(place.as_posix()) for pattern in (_RAT, _DAY, _DATE))
    numbers = (re.sub(r"\D", "", match[0]).lstrip("0") or match[0] if match else "" for match in found)
    return *numbers, rest if (rest := guess_from(place).rest) in PAPER_CONDITIONS else ""


def _closeness(signal: Path, video: Path) -> tuple[int, int] | None:
    """None if their names contradict each other."""
    if any(one and other and one != other for one, other in zip(_facts(signal), _facts(video), strict=True)):
        return None
    shared = takewhile(lambda pair: pair[0] == pair[1], zip(signal.parts, video.parts, strict=False))
    return len(list(shared)), len(_words(signal) & _words(video))


def pair_up(signals: Sequence[Path], videos: Sequence[Path]) -> dict[int, int]:
    """The video of each signal, where each is the other's one closest match by folder, then by name."""
    scores = {
        (row, column): score
        for row, signal in enumerate(signals)
        for column, video in enumerate(videos)
        if (score := _closeness(signal, video))
    }

    def winners(side: int) -> set[tuple[int, int]]:
        best: dict[int, list[tuple[int, int]]] = {}
        for pair in sorted(scores, key=scores.__getitem__, reverse=True):
            leaders = best.setdefault(pair[side], [])
            if not leaders or scores[leaders[0]] == scores[pair]:
                leaders.append(pair)
        return {leaders[0] for leaders in best.values() if len(leaders) == 1}

    return dict(winners(0) & winners(1))

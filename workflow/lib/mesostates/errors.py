"""The error that users see, and help with wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A fault in a user's file or setting. The message names the file, the place and the mend."""


def did_you_mean(word: str, choices: Iterable[str], most_listed: int = 24) -> str:
    """A sentence that offers the nearest choice, or lists the choices when none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold(), by_folded, n=1)
    if near:
        return f"Did you mean '{by_folded[near[0]]}'?"
    names = list(by_folded.values())
    more = f" and {len(names) - most_listed} more" if len(names) > most_listed else ""
    return f"Choose from: {', '.join(names[:most_listed])}{more}."

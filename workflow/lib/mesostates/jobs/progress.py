"""Progress of long loops: lines in the log, and a bar when there is a terminal."""

import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

Item = TypeVar("Item")
LOG_EVERY_S = 10.0
BAR_AFTER_S = 3.0

log = logging.getLogger("mesostates")


def progress(items: Iterable[Item], what: str, total: int | None = None) -> Iterator[Item]:
    if total is None and isinstance(items, Sized):
        total = len(items)
    if sys.stderr.isatty():
        from tqdm import tqdm

        items = tqdm(items, desc=what, total=total, leave=False, delay=BAR_AFTER_S)
    done, logged_at = 0, time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() - logged_at >= LOG_EVERY_S:
            log.info("%s: %d of %s", what, done, total or "?")
            logged_at = time.monotonic()
    log.info("%s: all %d done", what, done)

"""One row of the benchmark: our code and a peer on the same input."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float


@dataclass(frozen=True)
class Comparison:
    work: str
    peer: str
    target_ratio: float
    ours: Cost
    theirs: Cost
    agreement: str  # what was compared, with the measured difference
    agrees: bool


def measure(work: Callable[[], Answer], repeats: int = 1) -> tuple[Answer, Cost]:
    """The least CPU time of `repeats` runs. One more run goes first, traced for memory, and warms any cache."""
    tracemalloc.start()
    answer = work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return answer, Cost(min(times), peak / 1e6)

"""Names for the array shapes that recur in signatures."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Samples = Array  # samples x channels
Trace = Array  # one value per sample
Mask = Array  # booleans
Labels = Array  # integers from 0; -1 means none
Spans = Array  # n x 2 sample numbers, each row [start, stop)
Settings = Mapping[str, Any]

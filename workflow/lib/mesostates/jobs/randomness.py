"""Random streams that depend on the seed and a name, never on cores or job order."""

import hashlib
import json

import numpy as np


def random_stream(seed: int, *names: object) -> np.random.Generator:
    digest = hashlib.sha256(json.dumps([seed, *map(str, names)]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest, "little"))

from itertools import groupby

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mesostates.signal.breaks import mask_of, spans_of


@given(st.lists(st.booleans(), min_size=1, max_size=40), st.sets(st.integers(0, 39)))
def test_spans_equal_a_plain_grouping(keep, joins):
    joins = sorted(join for join in joins if join < len(keep))
    groups = groupby(range(len(keep)), lambda sample: (keep[sample], sum(join <= sample for join in joins)))
    plain = [[(samples := list(group))[0], samples[-1] + 1] for (kept, _), group in groups if kept]
    spans = spans_of(np.array(keep), joins)
    assert spans.tolist() == plain
    assert mask_of(spans, len(keep)).tolist() == keep

"""Factorial ANOVA with rat as an additive block and one pooled error.

Degrees of freedom come from the ranks of the models. statsmodels' `anova_lm` counts columns, which is wrong
once a cell is empty; the tests hold this module to it on full designs.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from itertools import combinations, product
from math import nan

import numpy as np
import pandas as pd
from scipy import stats

from mesostates.arrays import Array

Term = tuple[str, ...]
BLOCK = "rat"
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Effect:
    """A term or a contrast. What the data cannot give is NaN, and `note` says why."""

    effect: str
    kind: str
    n: int
    estimate: float = nan
    sum_squares: float = nan
    df: float = nan
    df_residual: float = nan
    f: float = nan
    p: float = nan
    partial_eta_squared: float = nan
    p_by_rat: float = nan  # against the effect's own variation between rats; needs no independent rows
    note: str = ""


def effects_table(effects: Iterable[Effect]) -> pd.DataFrame:
    return pd.DataFrame(map(asdict, effects), columns=[field.name for field in fields(Effect)])


def _subsets(factors: Sequence[str]) -> list[Term]:
    return [term for size in range(1, len(factors) + 1) for term in combinations(factors, size)]


def _indicators(table: pd.DataFrame, terms: list[Term]) -> Array:
    levels = {name: pd.factorize(table[name].to_numpy())[0] for name in set().union(*terms)}
    cells = (
        np.ravel_multi_index([levels[name] for name in term], [len(table)] * len(term)) for term in terms
    )
    codes = [np.unique(own, return_inverse=True)[1] for own in cells]
    return np.column_stack([np.ones(len(table)), *(np.eye(code.max() + 1)[code] for code in codes)])


def _fit(table: pd.DataFrame, value: str, terms: list[Term]) -> tuple[float, int]:
    """The residual sum of squares and its degrees of freedom."""
    design, values = _indicators(table, terms), table[value].to_numpy(float)
    coefficients, _, rank, _ = np.linalg.lstsq(design, values, rcond=TOLERANCE)
    return float(((values - design @ coefficients) ** 2).sum()), len(values) - int(rank)


def _f_test(squares: float, df: int, error: tuple[float, int], values: pd.Series) -> dict:
    residual, df_residual = error
    if df < 1:
        return {"note": "needs two levels of each factor"}
    if df_residual < 1:
        return {"note": "no residual degrees of freedom: needs more rats"}
    if residual <= TOLERANCE**2 * (values**2).sum():
        return {"note": "the values do not vary within cells"}
    f = max(squares, 0) / df / (residual / df_residual)
    return {
        "sum_squares": max(squares, 0),
        "df": df,
        "df_residual": df_residual,
        "f": f,
        "p": float(stats.f.sf(f, df, df_residual)),
        "partial_eta_squared": f * df / (f * df + df_residual),
    }


def _added(table: pd.DataFrame, value: str, base: list[Term], term: Term, full: list[Term]) -> dict:
    (before, df_before), (after, df_after) = _fit(table, value, base), _fit(table, value, [*base, term])
    return _f_test(before - after, df_before - df_after, _fit(table, value, full), table[value])


def _by_rat(table: pd.DataFrame, value: str, term: Term) -> float:
    """The repeated-measures test of one term, on each rat's means in the term's cells."""
    means = table.groupby([BLOCK, *term], as_index=False)[value].mean()
    base = [(BLOCK,), *((BLOCK, *lower) for lower in _subsets(term)[:-1])]
    return _added(means, value, base, term, [*base, term]).get("p", nan)


def block_anova(table: pd.DataFrame, value: str, factors: Sequence[str]) -> list[Effect]:
    """Type II tests of every main effect and interaction. Rows without a value are left out."""
    known, terms = table.dropna(subset=value), _subsets(factors)
    effects = []
    for term in terms:
        test: dict = {"note": "no data"}
        if len(known):
            base = [(BLOCK,), *(other for other in terms if not set(term) <= set(other))]
            test = _added(known, value, base, term, [(BLOCK,), *terms])
            test["p_by_rat"] = _by_rat(known, value, term)
        effects.append(Effect(" x ".join(term), "term", len(known), **test))
    return effects


def block_contrast(
    table: pd.DataFrame,
    value: str,
    factors: Sequence[str],
    name: str,
    factor: str,
    sides: Sequence[Sequence[str]],
) -> Effect:
    """The mean of some levels of `factor` less that of others, with equal weight on every cell."""
    known = table.dropna(subset=value)
    levels = {key: list(dict.fromkeys(known[key])) for key in (BLOCK, *factors)}
    first, second = ([level for level in side if level in levels[factor]] for side in sides)
    if not (first and second):
        return Effect(name, "contrast", len(known), note="no data on one side")
    weights: Mapping[str, float] = dict.fromkeys(first, 1 / len(first)) | dict.fromkeys(
        second, -1 / len(second)
    )
    grid = pd.DataFrame(product(*levels.values()), columns=list(levels))
    terms = [(BLOCK,), tuple(factors)]
    design, cells = np.split(_indicators(pd.concat([known[list(levels)], grid]), terms), [len(known)])
    contrast = grid[factor].map(weights).fillna(0).to_numpy(float) @ cells * len(levels[factor]) / len(grid)
    on_rows = contrast @ np.linalg.pinv(design, rcond=TOLERANCE)
    if not np.allclose(on_rows @ design, contrast):
        return Effect(name, "contrast", len(known), note="a cell that it needs is empty in every rat")
    estimate = float(on_rows @ known[value].to_numpy(float))
    test = _f_test(estimate**2 / (on_rows @ on_rows), 1, _fit(known, value, terms), known[value])
    level_means = known[known[factor].isin(weights)].groupby([BLOCK, factor], as_index=False)[value].mean()
    level_means["side"] = level_means[factor].isin(first)
    return Effect(
        name, "contrast", len(known), estimate, **test, p_by_rat=_by_rat(level_means, value, ("side",))
    )

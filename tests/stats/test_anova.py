from itertools import product

import numpy as np
import pandas as pd
import pytest
from statsmodels.formula.api import ols
from statsmodels.stats.anova import AnovaRM, anova_lm

from mesostates.stats.anova import block_anova, block_contrast

FACTORS = ("band", "condition")


def design(rng, rats=5, bands=5, conditions=4):
    table = pd.DataFrame(
        product(range(rats), "abcde"[:bands], "wxyz"[:conditions]), columns=["rat", *FACTORS]
    )
    return table.assign(value=rng.standard_normal(len(table)) + table["rat"] + 0.0)


def test_five_rats_five_bands_and_four_conditions_leave_76_df():
    effects = block_anova(design(np.random.default_rng(0)), "value", FACTORS)
    assert [(effect.df, effect.df_residual) for effect in effects] == [(4, 76), (3, 76), (12, 76)]


def test_unbalanced_designs_equal_statsmodels_type_two():
    table = design(np.random.default_rng(1)).sample(88, random_state=0)
    theirs = anova_lm(ols("value ~ C(rat) + band * condition", table).fit(), typ=2)
    for effect in block_anova(table, "value", FACTORS):
        row = theirs.loc[effect.effect.replace(" x ", ":")]
        share = row["sum_sq"] / (row["sum_sq"] + theirs.loc["Residual", "sum_sq"])
        assert (effect.f, effect.p, effect.partial_eta_squared) == pytest.approx(
            (row["F"], row["PR(>F)"], share)
        )


def test_p_by_rat_is_the_repeated_measures_test():
    table = design(np.random.default_rng(2))
    theirs = AnovaRM(table, "value", "rat", list(FACTORS)).fit().anova_table["Pr > F"]
    np.testing.assert_allclose([effect.p_by_rat for effect in block_anova(table, "value", FACTORS)], theirs)


def test_a_contrast_equals_statsmodels_on_the_cell_means():
    table = design(np.random.default_rng(3)).sample(90, random_state=0)
    fit = ols("value ~ 0 + cell + C(rat)", table.assign(cell=table["band"] + table["condition"])).fit()
    weights = [
        (name[5] == "a") / 4 - (name[5] != "a") / 16 if name.startswith("cell") else 0
        for name in fit.params.index
    ]
    ours, theirs = (
        block_contrast(table, "value", FACTORS, "a", "band", (["a"], [*"bcde"])),
        fit.t_test(np.array(weights)),
    )
    assert (ours.estimate, ours.p) == pytest.approx((theirs.effect.item(), theirs.pvalue.item()))


def test_empty_cells_and_single_rats_are_stated():
    table = design(np.random.default_rng(4))
    holed = table[(table["band"] != "a") | (table["condition"] != "w")]
    assert block_anova(holed, "value", FACTORS)[2].df == 11
    assert "empty" in block_contrast(holed, "value", FACTORS, "a", "band", (["a"], ["b"])).note
    assert all(np.isnan(effect.p) and effect.note for effect in block_anova(table[:20], "value", FACTORS))


def test_the_tests_hold_their_level_on_null_data():
    rng, p = np.random.default_rng(5), []
    for _ in range(150):
        table = design(rng, 4, 3, 2)
        effects = [
            *block_anova(table, "value", FACTORS),
            block_contrast(table, "value", FACTORS, "", "band", (["a"], [*"bc"])),
        ]
        p += [(effect.p, effect.p_by_rat) for effect in effects]
    np.testing.assert_allclose((np.array(p) <= 0.05).mean(axis=0), 0.05, atol=0.025)

"""Laws ranked by their mean scores, as in tables 6 and 7 of Ayub et al. (2014)."""

import pandas as pd

from stressblock.tables.arrow import Rows

RANKED_COLUMNS = ["specimen", "law", "mode", "rms_percent", "rms_mpa", "v", "aicc"]


def ranked(fits: pd.DataFrame, by: list[str], weighted: bool = False) -> Rows:
    """Mean scores, ranked in each group of `by`. With `weighted`, each row is a mean of `n`."""
    scores = RANKED_COLUMNS[3:]
    fits = fits.dropna(subset=["rms_percent", *by])
    weights = fits["n"].astype(float) if weighted else pd.Series(1.0, fits.index)
    keys = [fits[name] for name in (*by, "mode", "law")]
    known = fits[scores].notna().mul(weights, axis=0).groupby(keys).sum()
    means = fits[scores].mul(weights, axis=0).groupby(keys).sum() / known.where(known > 0)
    means["n"] = known["rms_percent"].astype(int)
    means = means.reset_index().sort_values(
        [*by, "mode", "n", "rms_percent", "law"],
        ascending=[*[True] * len(by), True, False, True, True],
    )
    means["rank"] = means.groupby([*by, "mode"]).cumcount() + 1
    return list(means.to_dict("records"))

"""Net migration, by where people come from and go to."""

import pandas as pd


def net_moves(terms: pd.DataFrame) -> dict[str, "pd.Series[int]"]:
    """From a table of components, split as far as the dataset can."""
    if "net_migration" in terms:
        return {"net_migration": terms["net_migration"]}
    return {
        "net_other_states": terms["in_other_states"] - terms["out_other_states"],
        "net_within_state": terms["net_within_state"],
        "net_international": terms["net_international"],
    }

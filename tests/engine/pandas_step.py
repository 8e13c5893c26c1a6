"""The cohort-component step in plain pandas, written apart from the engine to check it."""

import numpy as np
import pandas as pd

CELL = ["town", "sex", "age"]


def long(array, axes, name):
    index = pd.MultiIndex.from_product([range(size) for size in array.shape], names=axes)
    return pd.DataFrame({name: array.ravel()}, index=index).reset_index()


def rate_tables(rates, county_of):
    """One period's rates as data frames. In `mortality`, age -1 is the newborn."""
    moves = long(rates.draw, CELL, "draw")
    for name in ("out_other_states", "out_within_state", "emigration"):
        moves[f"hazard_{name}"] = getattr(rates, name).ravel()
    for name in ("in_other_states", "immigration"):
        moves[name] = getattr(rates, name).ravel()
    moves["county"] = county_of[moves["town"]]
    mortality = long(rates.death_hazard, CELL, "hazard")
    mortality["age"] -= 1
    return {
        "moves": moves,
        "mortality": mortality,
        "fertility": long(rates.fertility, ["town", "age"], "rate"),
        "sexes": long(rates.sex_shares, ["town", "sex"], "share"),
        "destinations": long(rates.destinations, ["sex", "age", "county", "to"], "share"),
    }


def step(start, tables):
    """From rows of town, sex, age and people, the same rows with every term of the accounts."""
    older = survive_and_move(start, tables)
    women = pd.concat([start, older]).query("sex == 0")
    women = women.groupby(["town", "age"], as_index=False)["people"].sum()
    mothers = women.merge(tables["fertility"])
    mothers["births"] = mothers["rate"] * mothers["people"] / 2
    born = mothers.groupby("town", as_index=False)["births"].sum().merge(tables["sexes"])
    born = born.assign(age=-1, people=born["births"] * born["share"])
    newborn = survive_and_move(born[[*CELL, "people"]], tables)
    return pd.concat([newborn, older]).sort_values(CELL, ignore_index=True)


def survive_and_move(people, tables):
    rows = people.merge(tables["mortality"])
    rows["survivors"] = rows["people"] * np.exp(-rows["hazard"])
    rows["age"] = (rows["age"] + 1).clip(upper=tables["moves"]["age"].max())
    rows = rows.groupby(CELL, as_index=False)["survivors"].sum().merge(tables["moves"])

    exits = ["out_other_states", "out_within_state", "emigration"]
    hazard = sum(rows[f"hazard_{name}"] for name in exits)
    rows["stayers"] = rows["survivors"] * np.exp(-hazard)
    for name in exits:
        share = (rows[f"hazard_{name}"] / hazard).fillna(0)
        rows[name] = (rows["survivors"] - rows["stayers"]) * share

    sent = rows.groupby(["county", "sex", "age"], as_index=False)["out_within_state"].sum()
    sent = sent.merge(tables["destinations"])
    sent["pool"] = sent["out_within_state"] * sent["share"]
    pools = sent.groupby(["to", "sex", "age"], as_index=False)["pool"].sum()
    rows = rows.merge(pools.rename(columns={"to": "county"}))
    rows["in_within_state"] = rows["pool"] * rows["draw"]
    arrivals = rows["in_within_state"] + rows["in_other_states"] + rows["immigration"]
    return rows.assign(people=rows["stayers"] + arrivals)


def project(start, tables_by_period):
    periods = []
    for tables in tables_by_period:
        periods.append(step(start, tables))
        start = periods[-1][[*CELL, "people"]]
    return periods

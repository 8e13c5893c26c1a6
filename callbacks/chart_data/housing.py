"""The tables behind the Housing page's cards."""

from collections.abc import Mapping, Sequence

import pandas as pd

from callbacks.page import (
    Run,
)
from layouts.view import View
from layouts.words import housing_wording
from layouts.words.housing_wording import later_year
from projection_engine.dataset.tables.housing import INCOMES, STRUCTURES
from projection_engine.housing.summary import (
    homes_by_cohort,
    homes_needed_over,
    need_over,
    supply,
)
from projection_engine.housing.tables import homes_by_kind
from projection_engine.methods import METHODS
from projection_engine.results.measures import MEASURES, measure
from projection_engine.results.method_comparison import homes_needed

KINDS = {"tenure": "{}s", "type": "{}", "size": "size {}"}
_QUARTERS_AGES = {0: "Under 15", 15: "15 to 24", 25: "25 to 64", 65: "65 and over"}


def cohort_year(view: View) -> int:
    """Return the end of the year's period, since generations are followed in whole periods."""
    return next(year for year in view.dataset.years if year >= later_year(view))


def then_and_now(run: Run, table: str) -> pd.DataFrame:
    """Return an engine table for the chosen place, in the launch year and the chosen one."""
    view = run.view
    years = [view.dataset.launch_year, view.year]
    return run.result.table(table, places=[view.place.id], years=years)


def _by_year(cells: pd.DataFrame, group: str, value: str) -> pd.DataFrame:
    """Sum `value` by `group`, with a column for each year."""
    sums = cells.groupby([group, "year"], sort=False, observed=True)[value].sum()
    return sums.unstack(sort=False).rename(columns=lambda year: f"{value}_{year}").reset_index()


def households_by(cells: pd.DataFrame, group: str) -> pd.DataFrame:
    """Sum households by one column, such as age, with a column for each year."""
    frame = _by_year(cells, group, "households")
    # One person is never a family, so that size comes last in the engine's rows.
    return frame.sort_values(group, ignore_index=True) if group == "size" else frame


def households_by_kind(cells: pd.DataFrame) -> pd.DataFrame:
    """Sum households by tenure, then by type, then by size, in one table."""
    parts = []
    for group, label in KINDS.items():
        part = households_by(cells, group).rename(columns={group: "group"})
        part["group"] = [label.format(name).capitalize() for name in part["group"]]
        parts.append(part.assign(by=group)[["by", *part]])
    return pd.concat(parts, ignore_index=True)


def _with_span(frame: pd.DataFrame, view: View) -> pd.DataFrame:
    return frame.assign(start_year=view.need_span.start, end_year=view.need_span.end)


def _need_by_tenure(run: Run, table: str, rows: str, order: Sequence[str]) -> pd.DataFrame:
    """Return the change over the span in a table of homes needed, with a column for each tenure."""
    cells = run.result.table(table, places=[run.view.place.id], years=list(run.view.need_span))
    before, after = (
        cells[cells["year"] == year].pivot(index=rows, columns="tenure", values="units_needed")
        for year in run.view.need_span
    )
    frame = (after - before).loc[list(order)]
    return _with_span(frame.assign(total=frame.sum(axis=1)).reset_index(), run.view)


def need(run: Run) -> pd.DataFrame:
    """Return the homes needed over the span, by structure and tenure."""
    return _need_by_tenure(run, "housing", "structure", STRUCTURES)


def need_by_income(run: Run) -> pd.DataFrame:
    """Return the homes needed over the span, by income and tenure."""
    return _need_by_tenure(run, "housing_by_income", "income", INCOMES)


def homes_today(run: Run) -> pd.DataFrame:
    """Return the launch year's homes by tenure, by structure and by bedrooms."""
    frame = homes_by_kind(run.result, run.view.place)
    kinds = zip(frame["breakdown"], frame["kind"], strict=True)
    return pd.DataFrame(
        {
            "by": frame["breakdown"],
            "kind": [housing_wording.kind_of_home(*pair) for pair in kinds],
            "homes": frame["homes"],
            "percent": (100 * frame["share"]).round(1),
            "year": run.view.dataset.launch_year,
        }
    )


def homes_by_method(view: View) -> dict[str, int]:
    """Return the homes needed over the span in each method's baseline, by its label."""
    before, after = (homes_needed(view.dataset, view.place, year) for year in view.need_span)
    return {METHODS[method].label: after[method] - before[method] for method in after}


def need_by_method(run: Run) -> pd.DataFrame:
    """Return `homes_by_method` as a table."""
    frame = pd.DataFrame(homes_by_method(run.view).items(), columns=["method", "homes"])
    return _with_span(frame, run.view)


def need_by_reason(run: Run) -> pd.DataFrame:
    """Split the homes needed among growth, household size and vacancy."""
    parts = need_over(run.result, run.view.place, run.view.need_span)
    rows = {
        "More residents" if parts.growth >= 0 else "Fewer residents": parts.growth,
        f"{'Smaller' if parts.household_size >= 0 else 'Larger'} households": parts.household_size,
        "Normal vacancy": parts.vacancy,
    }
    return _with_span(_rows("homes", rows), run.view)


def _rows(column: str, homes: Mapping[str, float | None]) -> pd.DataFrame:
    """Return a table of labeled figures, without those that are None."""
    rows = [(label, count) for label, count in homes.items() if count is not None]
    return pd.DataFrame(rows, columns=["what", column])


def pace(run: Run) -> pd.DataFrame:
    """Return the homes needed in an average year, beside those permitted."""
    view, span = run.view, run.view.need_span
    needed, permits = (
        homes_needed_over(run.result, view.place, span),
        view.dataset.tables.get("permits"),
    )
    permitted = f"Permitted, {permits.years.replace('-', ' to ')}" if permits else ""
    rows = {
        f"Needed, {housing_wording.years(span)}": needed / (span.end - span.start),
        permitted: supply(run.result, view.place).permitted_a_year,
    }
    frame = _rows("homes_a_year", rows)
    return frame.round(0 if frame["homes_a_year"].abs().max() >= 100 else 1)


def pipeline(run: Run) -> pd.DataFrame:
    """Return the homes needed, beside those in known projects at each stage."""
    view, span = run.view, run.view.need_span
    needed, known = (
        homes_needed_over(run.result, view.place, span),
        supply(run.result, view.place).pipeline,
    )
    since = {"completed": f"Built or begun since {view.dataset.launch_year}"}
    stages = {since.get(s, s.capitalize()): count for s, count in (known or {}).items()}
    return _rows("homes", {f"Needed, {housing_wording.years(span)}": needed, **stages})


def stock(run: Run) -> pd.DataFrame:
    """Split the launch year's homes into occupied, vacant and seasonal."""
    launch = run.view.dataset.launch_year
    homes = supply(run.result, run.view.place)
    rows = {
        "Lived in all year": homes.households,
        "Normal vacancy": homes.vacant,
        "Seasonal or idle": homes.seasonal,
    }
    return _rows("homes", rows).assign(year=launch)


def cohorts(run: Run) -> pd.DataFrame:
    """Return the change in the households that each generation heads."""
    year = cohort_year(run.view)
    names = {
        "households_at_launch": f"households_{run.view.dataset.launch_year}",
        "households": f"households_{year}",
    }
    return homes_by_cohort(run.result, run.view.place, year).rename(columns=names)


def group_quarters(run: Run) -> pd.DataFrame:
    """Return the people in group quarters by broad age, in the launch and chosen years."""
    cells, ages = then_and_now(run, "group_quarters"), run.view.dataset.ages
    broad = {
        label: _QUARTERS_AGES[max(start for start in _QUARTERS_AGES if start <= lower)]
        for label, lower in zip(ages.labels, ages.lower, strict=True)
    }
    return _by_year(cells.assign(age=cells["age"].map(broad)), "age", "population")


def by_year(run: Run) -> pd.DataFrame:
    """Return households, homes needed and people in group quarters for each year."""
    view, years = run.view, run.years
    frame = pd.DataFrame({"year": years})
    columns = {
        "households": "households",
        "household_size": "people_per_household",
        "units_needed": f"homes_needed_since_{years[0]}",
    }
    for name, column in columns.items():
        values, decimals = (
            measure(run.result, name, [view.place], years)[0],
            MEASURES[name].decimals,
        )
        frame[column] = values.round(decimals) if decimals else values.astype(int)
    if (latest := view.dataset.first_change_year) > years[0]:
        needed = frame[columns["units_needed"]]
        still = (needed - needed[years.index(latest)]).astype("Int64")
        frame[f"of_which_after_{latest}"] = still.where(frame["year"] > latest)
    if not view.is_baseline:
        baseline = measure(run.baseline, "units_needed", [view.place], years)[0]
        frame["baseline_homes_needed"] = baseline.astype(int)
    frame["in_group_quarters"] = [
        run.result.homes.group_quarters(year)[view.place.towns].sum() for year in years
    ]
    return frame.assign(kind=[housing_wording.kind(view.dataset, year) for year in years])


def household_cells(run: Run) -> pd.DataFrame:
    """Return the engine's table of households for the launch and chosen years."""
    return then_and_now(run, "households")

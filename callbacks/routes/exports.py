"""The workbook and the map as files, each with what made it."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from callbacks.chart_data import compare as compare_data
from callbacks.chart_data import housing as housing_data
from callbacks.components.quoting import assumptions, cautions, citation
from callbacks.page import Run
from callbacks.pages.population import yearly_data
from layouts.pages import race
from layouts.pages.share import table_label
from layouts.view import View, has_housing, has_school_settings
from layouts.words import caveats, housing_wording
from layouts.words.change_wording import option_value
from projection_engine import InputError
from projection_engine.housing.summary import need_over, shortage, supply
from projection_engine.results.export import wide, with_place
from projection_engine.results.provenance import provenance
from projection_engine.results.tables import TABLES
from projection_engine.scenarios.housing import OPTIONS as HOUSING_OPTIONS
from projection_engine.scenarios.housing import target_of
from projection_engine.schools import tables
from projection_engine.schools.enrollment import has_enrollment
from projection_engine.spreadsheets import SOURCES_SHEET, to_workbook

_HOUSING_PLAN = "Housing plan"


def _scenario_name(view: View) -> str:
    is_baseline = view.is_baseline and not (
        has_school_settings(view.scenario) or view.scenario.race
    )
    return view.scenario.name or ("Baseline" if is_baseline else "Unnamed")


def _about(run: Run, link: str) -> Iterator[tuple[str, str]]:
    """Yield the items of the workbook's first sheet: assumptions, cautions and sources."""
    view, dataset = run.view, run.view.dataset
    yield "Place", view.place.name
    yield "Citation", citation(run)
    yield "Scenario", _scenario_name(view)
    yield "Method", f"{view.method.label}. {view.method.summary}"
    for words in list(assumptions(view)) or ["The method’s own, with no changes."]:
        yield "Assumption", words
    housing = HOUSING_OPTIONS if has_housing(dataset) else {}
    for name, option in {**view.method.options, **housing}.items():
        if name not in {**view.scenario.options, **view.scenario.housing}:
            yield (
                "Default option",
                f"{option.label}: {option_value(option, option.default)}",
            )
    for name, members in view.scenario.areas.items():
        yield "Own area", f"{name}: {', '.join(view.places.resolve(m).name for m in members)}"
    for caution in filter(None, [*cautions(run), caveats.first_period_ages(dataset)]):
        yield "Before you quote", caution
    if between := caveats.interpolated(dataset, view.year):
        yield f"About {view.year}", between
    if housing:
        yield (
            "About housing",
            f"{housing_wording.about_estimates(dataset)} {housing_wording.about_need(dataset)}",
        )
        plan = (
            f"That sheet has the Housing page’s need for {housing_wording.years(view.need_span)}. "
            f"The other sheets count homes needed from {dataset.launch_year}."
        )
        yield f"About {_HOUSING_PLAN}", plan
    if race.has_race(dataset):
        yield "About race", " ".join(race.how_it_is_made(dataset))
    yield "Link", link
    for name, table in dataset.tables.items():
        yield f"Source: {name}", f"{table.source} ({table.years}; {table.kind})"


def _about_comparison(compared: compare_data.Comparison) -> Iterator[tuple[str, str]]:
    for name, slot in compared.slots.items():
        view = replace(compared.view, scenario=compared.view.scenarios[slot])
        changes = "; ".join(assumptions(view)) or "No changes"
        yield f"Compared: {name}", f"{changes}. {provenance(view.scenario, view.dataset)}"
    for problem in compared.problems:
        yield "Not compared", problem


def _housing_plan(run: Run) -> pd.DataFrame:
    """Return the Housing page's figures for the chosen span, without those the dataset lacks."""
    view, dataset, place = run.view, run.view.dataset, run.view.place
    need, homes = need_over(run.result, place, view.need_span), supply(run.result, place)
    span, (low, high) = housing_wording.years(view.need_span), need.range_80 or (None, None)
    parts = housing_data.need_by_reason(run)[["what", "homes"]].to_numpy().tolist()
    rows: list[tuple[str, str, float | None, str]] = [
        ("Homes needed", span, need.homes, "Estimate. The page’s headline rounds it."),
        ("80% range, low", span, low, "Estimate"),
        ("80% range, high", span, high, "Estimate"),
        *((what, span, count, "One of three parts of the need") for what, count in parts),
    ]
    if (short := shortage(run.result, place)) is not None:
        year = str(dataset.first_change_year)
        rows.append(("Existing shortage", year, max(short, 0), "Estimate, apart from the need"))
    for what, name, count in (
        ("Permitted", "homes_since_launch", homes.permitted_since),
        ("Permitted in an average year", "permits", homes.permitted_a_year),
    ):
        if count is not None:
            years = dataset.tables[name].years.replace("-", " to ")
            rows.append((what, years, round(count, 1), "Not every permit is built."))
    if target := target_of(dataset, view.scenario.housing):
        # A target keeps the place and years that it was set for.
        years = housing_wording.years(target.span)
        rows.append((f"Target for {target.place.name}", years, target.homes, "As you entered it"))
    frame = pd.DataFrame(rows, columns=["what", "period", "homes", "note"], dtype=object)
    frame.insert(0, "scenario", _scenario_name(view))
    return with_place(frame.dropna(subset="homes"), place)


def workbook(run: Run, link: str) -> bytes:
    """Return an Excel workbook of every table for the chosen place."""
    about, place = list(_about(run, link)), run.view.place
    sheets = {}
    for name in TABLES:
        try:
            table = run.result.table(name, places=[place.id], years=run.view.table_years(name))
            sheets[table_label(name)] = wide(table)
        except InputError as error:
            about.append((f"Left out: {name}", str(error)))
    if has_enrollment(run.view.dataset):
        about.append(("About schools", tables.note(run.result, [place])))
    if len(place.towns) > 1:
        sheets[f"Totals by {run.view.places.words.town}"[:31]] = wide(
            run.result.table("totals", places=[place.id], level="town", years=run.years)
        )
    # With a column for the scenario, an import of the workbook skips these sheets.
    yearly = yearly_data(run)
    yearly.insert(0, "scenario", _scenario_name(run.view))
    sheets["Year by year"] = with_place(yearly, place)
    about.append(("About Year by year", caveats.single_years(run.view.dataset)))
    if has_housing(run.view.dataset):
        sheets[_HOUSING_PLAN] = _housing_plan(run)
    if run.view.others:
        compared = compare_data.Comparison(run)
        sheets["Scenarios compared"] = with_place(
            compare_data.with_homes(compared, run.years), place
        )
        work = compare_data.work_and_aging(compared, run.years)
        sheets["Work and aging compared"] = with_place(work, place)
        about.extend(_about_comparison(compared))
    front = pd.DataFrame(about, columns=["Item", "Detail"])
    return to_workbook({SOURCES_SHEET: front, **sheets})


def _right_handed(geometry: Mapping[str, Any]) -> dict[str, Any]:
    """Reverse a geometry's rings: Plotly's run clockwise, and RFC 7946 wants the opposite."""
    is_single = geometry["type"] == "Polygon"
    polygons = [geometry["coordinates"]] if is_single else geometry["coordinates"]
    turned = [[ring[::-1] for ring in polygon] for polygon in polygons]
    return {"type": geometry["type"], "coordinates": turned[0] if is_single else turned}


def geojson(run: Run, values: pd.DataFrame) -> str:
    """Return the map as GeoJSON. Each feature names its source, since a GIS keeps nothing else."""
    dataset = run.view.dataset
    if run.view.level not in dataset.outlines:
        raise InputError(caveats.NO_MAP)
    drawn = dataset.tables.get("outlines")
    about = {
        "source": provenance(run.result.scenario, run.result.dataset),
        "outline": drawn.source if drawn else None,
    }
    rows = {row["place_id"]: row for row in json.loads(values.to_json(orient="records"))}
    features = [
        feature
        | {
            "properties": rows[feature["id"]] | about,
            "geometry": _right_handed(feature["geometry"]),
        }
        for feature in json.loads(dataset.outlines[run.view.level])["features"]
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))

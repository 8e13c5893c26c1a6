import re
from dataclasses import replace

from callbacks.page import Run
from callbacks.pages import about, methods, profile
from layouts.view import View
from layouts.words import caveats
from projection_engine.dataset.ages import AgeBand


def drawn(page, view):
    return page.content(Run.of(view))


def test_both_pages_take_an_own_area_in_a_year_between_steps(dataset):
    view = View.default(dataset).with_areas({"A <b>": ["town:amherst", "town:hadley"]})
    view = replace(view, place=view.places.resolve("A <b>"), year=2033)
    shown = drawn(profile, view)
    assert "in 2033" in shown["answer"]["headline"]
    assert shown["migrants"]["title"].endswith("2030–35")
    assert shown["growth"]["body"]["data"][0]["name"] == "A &lt;b&gt;"
    assert "not to enrollment" in str(drawn(methods, view)["cautions"])


def test_the_profile_shades_the_five_projected_periods_and_mentions_no_map(dataset):
    shown = drawn(profile, View.default(dataset))
    for card in ("moves", "vital"):
        [band] = shown[card]["body"]["layout"]["shapes"]
        assert (band["x0"], band["x1"]) == (0.5, 5.5)
    assert "map" not in shown["answer"]["warning"]


def test_a_line_style_means_one_projection_in_both_charts(dataset):
    shown = drawn(methods, View.default(dataset))
    traces = [t for c in ("overlay", "approaches") for t in shown[c]["body"]["data"]]
    (band,) = (trace for trace in traces if trace.get("fill"))
    assert band["fillcolor"].startswith(traces[0]["line"]["color"])
    lined = [trace for trace in traces if trace["line"]["width"]]
    for key in ("color", "dash"):
        lines = {(trace["line"][key], tuple(trace["y"])) for trace in lined}
        assert len(lines) == len({style for style, _ in lines}) == 9


def test_the_methods_page_gives_figures_and_no_verdicts(dataset):
    words = str(methods.PAGE.layout(dataset))
    assert "the report’s 6,838,254 (+0.8%)." in words
    assert not re.search(r"Target|: (met|missed)\b", words)


def test_about_states_every_limit(dataset):
    words = str(about.PAGE.layout(dataset))
    limits = caveats.limits(dataset, "recommended", ages=AgeBand(5, 17), has_map=True)
    assert len(limits) == 4
    assert all(limit in words for limit in limits)

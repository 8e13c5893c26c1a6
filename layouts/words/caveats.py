"""What a reader must know before quoting a figure."""

from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.consistency import own_launch
from projection_engine.dataset.counts import COUNT, ages_are_counts
from projection_engine.dataset.default_rates import MOVES, VITAL, uses_default_rates, what_to_add
from projection_engine.dataset.model import Dataset
from projection_engine.population.ranges import has_ranges
from projection_engine.population.tables import unsplit_migration
from projection_engine.results.history import kind_of_total
from projection_engine.scenarios.levers import Lever
from projection_engine.scenarios.scenario import DEFAULT_METHOD

RANGES = (
    "The 80% range is meant to hold four outcomes in five, and comes from past errors for places "
    "of this size. It moves with a scenario, but does not say how likely the scenario is."
)
NO_MAP = (
    "There is no map, because this dataset has no boundaries. Add them as GeoJSON, a GeoPackage or "
    "a zipped shapefile, to the folder or with massproj data import."
)


def about_moves(dataset: Dataset) -> str:
    """Say how domestic moves are counted, to follow "Moves"."""
    return (
        f"within {dataset.places.words.nation} count people who live somewhere else at the end of "
        f"a {dataset.step}-year period, divided by {dataset.step}. Arrivals from abroad are at the "
        "higher level of a one-year survey, so the two do not compare directly."
    )


def lever_help(lever: Lever, dataset: Dataset) -> str:
    """Return a lever's help text, with any note on how its level is measured."""
    moves = f"In the recommended method, moves {about_moves(dataset)}"
    if lever.name == "immigration":
        return (
            f"{lever.help} Emigration is a rate on all residents, so a cut here takes a larger "
            f"share off the net. A {dataset.places.words.town}’s figure is an estimate, from the "
            f"American Community Survey’s arrivals there. {moves}"
        )
    is_domestic = lever.name in ("in_migration", "out_migration", "attraction")
    return f"{lever.help} {moves}" if is_domestic else lever.help


def about_missing_levers(dataset: Dataset) -> str:
    """Say which assumptions the dataset cannot change, and what to add. Else return ""."""
    if not (advice := what_to_add(dataset, *VITAL, *MOVES)):
        return ""
    kinds = {"births": VITAL[:1], "deaths": VITAL[1:], "migration": MOVES}
    lacking = ", ".join(
        kind for kind, tables in kinds.items() if uses_default_rates(dataset, *tables)
    )
    return f"Some assumptions cannot be changed yet: {lacking}. {advice}"


def about_default_rates(dataset: Dataset, method: str | None) -> str:
    """Say where default rates replace tables that the dataset lacks. Else return ""."""
    if advice := what_to_add(dataset, *VITAL):
        return f"The recommended method needs more than the censuses. {advice}"
    if method == DEFAULT_METHOD and uses_default_rates(dataset, "fertility_trend", *MOVES):
        return (
            "Birth and death rates stay level, with a model pattern by age where the files gave "
            "none. Net migration comes from the last two censuses, and model rates stand in for "
            "who arrives and leaves."
        )
    return ""


def limits(
    dataset: Dataset, method: str | None, *, ages: AgeBand = EVERYONE, has_map: bool = False
) -> list[str]:
    """Return what the projection cannot know."""
    town, county = dataset.places.words.town, dataset.places.words.county
    so = f", which is why the map splits at {county} lines" if has_map and dataset.outlines else ""
    follows_county = [
        f"Under the recommended method a {town}’s total mostly follows its {county}{so}."
    ]
    if ages != EVERYONE:
        follows_county.append(
            "Its ages come from its own people and births, and from who moved there in the last "
            "decade. The Methods page has other views of any age group."
        )
    return [
        *(follows_county if method == DEFAULT_METHOD else []),
        *filter(None, [about_default_rates(dataset, method)]),
        "The projection knows nothing of zoning, housing projects or colleges’ plans.",
        "Seasonal residents are not counted.",
    ]


def about_ranges(dataset: Dataset) -> str:
    """Say what the 80% range means, or that the dataset has none."""
    return RANGES if has_ranges(dataset) else "This dataset has no past errors to give a range."


def about_map(dataset: Dataset) -> str:
    """Return a warning if the map's boundaries are approximate."""
    outlines = dataset.tables.get("outlines")
    return "Boundaries are approximate." if outlines and outlines.kind != "count" else ""


def about_reruns(dataset: Dataset) -> str:
    """Say that published methods are our reruns, and not their authors' figures."""
    return (
        f"Published methods are rerun here on our data from {dataset.launch_year}: "
        "these are not their authors’ figures."
    )


def interpolated(
    dataset: Dataset, year: int, ages: AgeBand = EVERYONE, *, split: bool = False
) -> str:
    """Say whether a year or an age band is interpolated. Else return "".

    `split` is for a measure whose own ages cut through an age group.
    """
    notes = []
    if year not in dataset.years:
        before = max(known for known in dataset.years if known < year)
        notes.append(f"{year} is interpolated between {before} and {before + dataset.step}.")
    is_count = kind_of_total(dataset, dataset.places.state, year, ages) == COUNT
    if split or (ages.splits_a_group(dataset.ages) and not is_count):
        which = "These ages" if split else f"Figures for ages {ages.label}"
        notes.append(f"{which} are interpolated from {dataset.step}-year age groups.")
    return " ".join(notes)


def what_is_known(dataset: Dataset) -> str:
    """Say which years are counted, estimated and projected."""
    launch, latest = dataset.years[0], dataset.first_change_year
    ages = "counts too" if ages_are_counts(dataset) else "estimates"
    counted = f"Totals to {launch} are census counts; the {launch} ages are {ages}."
    if own_launch(dataset).any():
        counted = (
            f"Totals before {launch} are census counts. Some imported {launch} totals differ from "
            f"the census, so they and any area that holds one are estimates, as the {launch} ages "
            "are."
        )
    elif kind_of_total(dataset, dataset.places.state, launch) != COUNT:
        counted = f"Totals and ages to {launch} are imported estimates."
    later = "Later years are projections"
    later += ", and the baseline is held to imported totals." if dataset.controls else "."
    if latest == launch:
        return f"{counted} {later}"
    if "town_observed" in dataset.grids:
        known = f"Totals for {latest} are the Census Bureau’s July estimates"
        if any(control.year == latest for control in dataset.controls):
            known += ", except imported totals and the places that make room for them"
        return f"{counted} {known}; the {latest} ages are modeled. {later}"
    words = dataset.places.words
    return (
        f"{counted} {latest} is matched to the Census Bureau’s July {latest} estimates for "
        f"{words.counties} and the {words.state}, and modeled within those for other places. "
        f"{later}"
    )


def about_launch_ages(dataset: Dataset) -> str:
    """Say whether the launch year's ages are counts or estimates."""
    launch = dataset.launch_year
    if ages_are_counts(dataset):
        return f"The {launch} ages are census counts."
    if own_launch(dataset).any() or kind_of_total(dataset, dataset.places.state, launch) != COUNT:
        return f"The {launch} ages are estimates, from imported figures in all or some places."
    return f"The {launch} ages are estimates, fitted to census totals."


def when_options_act(dataset: Dataset) -> str:
    """Say from which year a method's options act, and what they can move."""
    launch, latest = dataset.years[0], dataset.first_change_year
    start = f"A method and its options act from {launch}"
    if latest == launch:
        return f"{start}."
    town, county = dataset.places.words.town, dataset.places.words.county
    if "town_observed" in dataset.grids:
        return f"{start}, so they can move a {town}’s {latest} ages, though not its total."
    return (
        f"{start}, so they can move a {town}’s modeled {latest} total, though not its {county}’s."
    )


def about_components(dataset: Dataset) -> str:
    """Say what is estimated in the components of change."""
    launch, latest = dataset.years[0], dataset.first_change_year
    if uses_default_rates(dataset, *MOVES):
        return "" if uses_default_rates(dataset, *VITAL) else unsplit_migration(dataset)
    split = "The split of migration into flows is an estimate."
    if latest == launch:
        return split
    return f"The first period runs from April {launch} to July {latest}. {split}"


def about_vital_events(dataset: Dataset) -> str:
    """Say which periods' births and deaths are recorded, and which are projected."""
    launch, latest = dataset.years[0], dataset.first_change_year
    if latest == launch:
        return "Every period is projected."
    towns, counties = dataset.places.words.towns, dataset.places.words.counties
    if "town_observed" in dataset.grids:
        return (
            f"{launch} to {latest} is matched to the Census Bureau’s figures for {counties}. "
            f"Births are shared among {towns} by their own records, and deaths are modeled. Later "
            "periods are projected."
        )
    return (
        f"{launch} to {latest} is matched to the Census Bureau’s figures for {counties}, and "
        "modeled within them. Later periods are projected."
    )


def first_period_ages(dataset: Dataset) -> str:
    """Return the warning on migration by age if the first period is longer than a step."""
    launch, latest = dataset.years[0], dataset.first_change_year
    extra = dataset.assumptions.observed_extra_years
    if latest == launch or not extra:
        return ""
    return (
        f"Do not quote migration by age for {launch} to {latest}. That period lasts "
        f"{dataset.step + extra:g} years, and the extra aging is booked as moves within the US: "
        "net migration reads too low for the youngest children and too high for the oldest ages. "
        "Totals are not affected."
    )


def single_years(dataset: Dataset) -> str:
    """Say that single years and ages are interpolated."""
    return (
        f"The projection moves in {dataset.step}-year steps and age groups. What lies between "
        "them is interpolated, so it cannot show one unusually large or small year of births."
    )

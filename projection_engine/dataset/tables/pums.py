"""The tables of a city that is projected from single-year migration rates."""

from collections.abc import Mapping

from projection_engine.dataset.schema import FACTOR, RATE, TableSpec

OLDEST_SINGLE_AGE = 85  # and over
_SINGLE_AGES = {"single_age": tuple(map(str, range(OLDEST_SINGLE_AGE + 1)))}

TABLES: Mapping[str, TableSpec] = {
    "city": TableSpec(
        "1 for the town whose rates are in city_migration.csv, and 0 for the others",
        ("town_id",),
        {"modelled": (0, 1)},
        whole=True,
    ),
    "city_migration": TableSpec(
        "moves a year out of the city per resident, moves into it per person in the rest of the "
        "nation, and each year of age's share of its age group",
        ("sex", "single_age"),
        {"out_rate": RATE, "in_rate": RATE, "share": RATE},
        labels=_SINGLE_AGES,
    ),
    "city_migration_samples": TableSpec(
        "the city's rates over last year's sample, and both kinds' standard deviations over the "
        "years; 0 where `years` is too few",
        ("sex", "single_age"),
        {
            "years": (0, 100),
            "two_sample_out_rate": FACTOR,  # two samples do not keep a rate below 1
            "two_sample_in_rate": FACTOR,
            "synthetic_out_sd": FACTOR,
            "two_sample_out_sd": FACTOR,
            "synthetic_in_sd": FACTOR,
            "two_sample_in_sd": FACTOR,
        },
        labels=_SINGLE_AGES,
    ),
}

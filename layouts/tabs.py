"""The tabs of the header, and the pages under each: their labels, by path."""

from collections.abc import Mapping

TABS: Mapping[str, Mapping[str, str]] = {
    "Population": {"": "Overview", "profile": "Profile", "race": "Race and ethnicity"},
    "Housing": {"housing": "Housing"},
    "Schools": {"schools": "Schools"},
    "Work and aging": {"work": "Work and aging"},
    "Scenarios": {"scenario": "Build", "compare": "Compare"},
    "Places": {"places": "Compare and rank", "areas": "Own areas"},
    "About the numbers": {
        "about": "Overview",
        "methods": "Methods",
        "accuracy": "Accuracy",
        "data": "Data",
    },
}

"""Read what a table's labels (its title, sheet name and file name) add to its headings."""

import re
from functools import lru_cache

from projection_engine.dataset.places import Places
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.table import Table

_YEAR = r"(?:19|20)\d\d"
# Words that leave a measure whole, as places and years do.
_PLAIN_WORDS = """
    scenario series baseline plan trends history calendar acs registry vital department health
    file book input export download upload mine wide control controls target targets future
    a an the and or of in to at on as per each all total totals sum combined pooled number count
    counts table data sheet report summary final new my our own revised corrected updated copy
    estimate estimates estimated projection projections projected forecast forecasts census
    decennial official annual annualized yearly average averages avg mean year years yr round
    long term april july january december v vintage resident residence live age ages group
    groups sex female females male males women men both town towns city cities municipal
    municipality municipalities community communities county counties state statewide region
    regional place places us u s bureau umdi umass donahue institute mapc massdot dph csv tsv
    txt xlsx xls json gz
"""
# Phrases that look as if they narrow a measure, and do not.
_STILL_EVERYONE = re.compile(
    r"\b(incl|includes|including)\b[^,;()]*|"
    r"\b(excl|excludes|excluding|not|without) (seasonal|summer) (population|residents)|"
    r"\ball ages( \d\d? ?(-|to) ?\d\d\+?)?|\bwomen (aged? )?15 ?(-|to) ?4[49]|"
    r"\b(over|for) \d+[- ](years?|towns|cities)\b|\b\d\d?[- ]years?\b(?! (and|or))|"
    r"\b(hispanic )(or latino )?origin",
    re.IGNORECASE,
)
# The parts of a population that publishers tabulate. They narrow it wherever they stand.
_PARTS = re.compile(
    r"\b(hispanic|latino|asian|white|black|african american|foreign born|veterans?|voters|adults?|"
    r"seniors?|elderly|child(ren)?|youth|students?|(school|working|voting) age|summer|seasonal|"
    r"peak|daytime|household population|in households|excluding|teen(age)?|infant|fetal|cancer|"
    r"overdose|covid|occurrence)\b"
)
_SOME_AGES = re.compile(
    r"\b(aged?|ages|under|over) \d\d?\b|\b\d\d ?(\+|plus|(and|or) (over|older))"
)
_CENSUS_JULY = re.compile(r"(?<!to )\bjuly (1 )?20[012]0\b")
# When a file was made says nothing of the year that it is about.
_MADE = re.compile(
    r"\d{4}[-_.]\d\d[-_.]\d\d(?!\d)|(?<!\d)\d\d?[-_/.]\d\d?[-_/.]\d{4}|(?<![a-z])v\d{4}|"
    r"(?<![a-z])(vintage|updated?|revised|downloaded|exported|saved|prepared|published|released|"
    r"accessed|printed)[\W_]+((on|in)[\W_]+)?(\d\d?[\W_]+)?([a-z]{3,9}[\W_]+)?(\d\d?[\W_]+)?\d{4}",
    re.IGNORECASE,
)
_A_MEAN = re.compile(
    r"\b(average[sd]?|avg|mean|annuali[sz]ed|(per|a|each) year)\b|/ ?(year|yr)\b", re.IGNORECASE
)
_ANNUAL = re.compile(r"\b(annual|yearly) (resident |live )*(births|deaths|number|counts?)\b")
_A_SUM = re.compile(r"\b(totals?|sum|combined|pooled)\b")


def labels(table: Table) -> list[str]:
    """Return the sheet's name, the title's lines and the file's name, in that order."""
    file, _, sheet = table.name.partition(", sheet ")
    return [label for label in (sheet, *table.title.splitlines(), file.rpartition("/")[2]) if label]


def measure_named(label: str) -> str | None:
    """Return the measure that a label names, such as "births"."""
    return headings.measure_in(_words(label))


def other_words(label: str, places: Places) -> list[str]:
    """Return the words of a label that are not a measure, a plain word, a place or a year."""
    text = _words(label)
    for form in headings.MEASURES.values():
        text = re.sub(rf"\b({form})\b", " ", text)
    text = re.sub(rf"\b{_YEAR}( \d\d\b)?", " ", text)
    return [word for word in text.split() if word not in _known_words(places) and len(word) > 1]


@lru_cache(maxsize=1)
def _known_words(places: Places) -> frozenset[str]:
    """Return the plain words, and those in the places' names."""
    named = {word for place in places.all for word in cells.words(place.name).split()}
    named.update(_PLAIN_WORDS.split(), ["by", "for", "from"], map(str.lower, places.state.aliases))
    return frozenset(named)


def part_named(table: Table, *, has_ages: bool) -> tuple[str, str] | None:
    """Return a label that names a part of the residents, and its words for that part."""
    limits = (note for note in table.footnotes if re.search(r"\bonly\b", note, re.IGNORECASE))
    for label in (*labels(table), *limits):
        text = _words(label)
        found = _PARTS.search(text) or (None if has_ages else _SOME_AGES.search(text))
        # A July estimate must not take the place of an April census.
        if found := found or _CENSUS_JULY.search(text):
            return label, found[0]
    return None


def qualifier(title: str, places: Places) -> str | None:
    """Return an unknown word that qualifies a title's measure, as in "Commuter population"."""
    for clause in re.split(r"[,;:()|]| - ", title):
        if measure := measure_named(clause):
            form = rf"(?P<before>\w+ )?\b({headings.MEASURES[measure]})\b"
            after = r"(?: (?:of|in|from|to|with|who))?(?: the)?(?P<after> \w+)?"
            found = re.search(form + after, _words(clause))
            beside = " ".join(filter(None, found.group("before", "after"))) if found else ""
            if words := other_words(beside, places):
                return words[0]
    return None


def _words(label: str) -> str:
    spaced = re.sub(r"\(\d\)|_|(?<=[a-zA-Z])(?=\d)", " ", without_dates(label))
    return cells.words(_STILL_EVERYONE.sub(" ", spaced))


def without_dates(label: str) -> str:
    """Remove the dates that say when a file was made."""
    return _MADE.sub("", label)


def year_named(table: Table) -> range | None:
    """Return the year or span in the first label that has just one."""
    for text in labels(table):
        undated = without_dates(text)
        spans = set(re.findall(rf"(?<!\d)({_YEAR})(?:(?: ?[-_] ?| to )({_YEAR}))?(?!\d)", undated))
        if len(spans) == 1:
            first, last = spans.pop()
            return range(int(first), int(last or first) + 1) or None
    return None


def is_yearly(table: Table, heading: str) -> bool:
    """Return whether a column's events over a span of years are a yearly mean, and not a sum."""
    said = " | ".join([heading, *labels(table)]).replace("_", " ")
    words = cells.words(said)
    return bool(_A_MEAN.search(said) or (_ANNUAL.search(words) and not _A_SUM.search(words)))


def sex_named(table: Table) -> str | None:
    """Return the one sex that a label names, as in a workbook with a sheet for each."""
    for label in labels(table):
        words = re.findall(r"\b(?:females?|males?|women|men)\b", cells.words(label))
        if len({cells.SEX_WORDS[word] for word in words}) == 1:
            return str(words[0])
    return None

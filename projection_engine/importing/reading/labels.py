"""What a table's sheet name, title and file name say that its headings do not."""

import re
from dataclasses import replace

from projection_engine.dataset.places import TOWN
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.table import RESULT_HEADINGS, Table
from projection_engine.importing.report import Report

_OTHER_THINGS = re.compile(
    r"\b(household(?! population)|families|seniors|children|adults|visitors|"
    r"employment|jobs|workers|labou?r force|housing( units)?|dwellings|homes|permits|"
    r"enrol+ments?|students|voters|income|net migration|migrants|density|percent(ages?)?|rates?)\b"
)
_SOME_PEOPLE = re.compile(
    r"\b((hispanic|latino)(?! origin| or latino origin)|asian|african american|foreign born|"
    r"(white|black) (alone|population|residents|births|deaths|non)|veterans?|"
    r"teen(age)? births|(infant|fetal|cancer|overdose|covid( 19)?) deaths|occurrence births|"
    r"(summer|seasonal|peak|daytime|adult|senior|elderly|child|youth|student|"
    r"(school|working|voting) age) (population|residents)|"
    r"household population|population in households|excluding group quarters)\b"
)
_SOME_AGES = re.compile(
    r"\b(aged?|ages|under|over) \d\d?\b( (to )?\d\d?\b)?(?! (years?|towns|cities))|"
    r"\b\d\d ?(\+|plus\b|(years )?(and|or) (over|older)\b)"
)
_STILL_EVERYONE = re.compile(
    r"\ball ages( \d\d? (to )?\d\d\+?)?|"
    r"\b(incl|includes|including|with) (the )?\w+( age)? (population|residents)|"
    r"\b(excl|excludes|excluding|not|without) (seasonal|summer) (population|residents)"
)
_A_MEAN = re.compile(
    r"\b(average[sd]?|avg|mean|annuali[sz]ed|(per|a|each) year)\b|/ ?(year|yr)\b", re.IGNORECASE
)
_ANNUAL = re.compile(r"\b(annual|yearly) (resident |live )*(births|deaths|number|counts?)\b")
_A_SUM = re.compile(r"\b(totals?|sum|combined|pooled)\b")
_WITH_QUARTERS = re.compile(r"\b(incl|includes|including|with|and|by) (group quarters|gq)\b")
_BESIDE_RESULTS = re.compile(r"source|kind|interpolated|(low|high)_80|notes?|", re.IGNORECASE)
_SAYS_WHAT = r"variable|measure|indicator|metric|statistic"
_SAYS_WHICH = r"scenario|series|variant|method"
_SAYS_WHO = r"race|ethnicity|race (and |or )?ethnicity|hispanic origin|nativity|cause of death"
_YEAR = r"(?:19|20)\d\d"
# When a file was made says nothing of the year that it is about.
_MADE = re.compile(
    r"\d{4}[-_.]\d\d[-_.]\d\d(?!\d)|(?<!\d)\d\d?[-_/.]\d\d?[-_/.]\d{4}|(?<![a-z])v\d{4}|"
    r"(?<![a-z])(vintage|updated?|revised|downloaded|exported|saved|prepared|published|released|"
    r"accessed|printed)[\W_]+((on|in)[\W_]+)?(\d\d?[\W_]+)?([a-z]{3,9}[\W_]+)?(\d\d?[\W_]+)?\d{4}",
    re.IGNORECASE,
)


def labels(table: Table) -> list[str]:
    """The nearest to the figures first, since a title may stand on every sheet."""
    file, _, sheet = table.name.partition(", sheet ")
    return [*sorted(_values(table, _SAYS_WHAT)), sheet, table.title, file]


def subject(table: Table) -> str | None:
    """A measure, or the word for something else, such as "employment"."""
    for label in labels(table):
        word = _WITH_QUARTERS.sub("", cells.words(label))
        if measure := headings.measure_in(word):
            return measure
        if other := _OTHER_THINGS.search(word):
            return other[0]
    return None


def without_dates(label: str) -> str:
    """Remove the dates that say when a file was made."""
    return _MADE.sub("", label)


def year_named(table: Table) -> range | None:
    """The year or span in the nearest label that has just one. A whole date is neither."""
    for text in labels(table):
        undated = without_dates(text)
        spans = set(re.findall(rf"(?<!\d)({_YEAR})(?:(?: ?[-_] ?| to )({_YEAR}))?(?!\d)", undated))
        if len(spans) == 1:
            first, last = spans.pop()
            return range(int(first), int(last or first) + 1) or None
    return None


def why_not_read(table: Table) -> str:
    """Empty, unless the figures are of something else, or for only some people."""
    found = [figures for heading in table.header if (figures := headings.figures(heading))]
    about = subject(table)
    if not any(f.measure for f in found) and about and about not in headings.MEASURES:
        return (
            f"is labeled {quoted(about)}, which massproj does not read. If it holds people, put "
            "population in its headings, as in Population 2030"
        )
    has_ages = "age" in table.roles or any(f.age for f in found)
    # Births to women aged 15 to 44 are all of them.
    is_all_ages = not has_ages and headings.BIRTHS not in {about, *(f.measure for f in found)}
    for label in labels(table):
        word = _STILL_EVERYONE.sub("", re.sub(r"(?<=[a-z])(?=\d)", " ", cells.words(label)))
        if some_people := _SOME_PEOPLE.search(word) or (is_all_ages and _SOME_AGES.search(word)):
            return (
                f"is labeled {quoted(some_people[0])}, but figures must be for all residents. If "
                "they are, take those words out of its title or name"
            )
    if table.column("start year") is not None and table.column("end year") is not None:
        return "is a table of periods. Give births or deaths with one year column, as in 2020-2024"
    return ""


def is_yearly(table: Table, heading: str) -> bool:
    """Whether a column's events over a span of years are one year's mean, and not their sum."""
    said = " | ".join([heading, *labels(table)]).replace("_", " ")
    words = cells.words(said)
    return bool(_A_MEAN.search(said) or (_ANNUAL.search(words) and not _A_SUM.search(words)))


def is_other_result(table: Table) -> bool:
    """One of massproj's own tables, with columns that no input has."""
    is_dated = any(re.search(r"year$|^\d{4}", heading) for heading in table.header)
    others = (h for h in table.header if not (headings.role(h) or headings.figures(h)))
    is_ours = is_dated and table.header[:2] == RESULT_HEADINGS
    if is_ours and subject(table) == headings.GROUP_QUARTERS:
        return not any(row[0].startswith(f"{TOWN}:") for _, row in table.rows)
    return is_ours and not all(map(_BESIDE_RESULTS.fullmatch, others))


def refuse_mixed_rows(table: Table) -> None:
    what = _values(table, _SAYS_WHAT)
    if len(what) == 1 and headings.figures(min(what)):
        what = set()
    who = {v for v in _values(table, _SAYS_WHO) if not re.match(r"(all|total)\b", cells.words(v))}
    if what or who:
        column = table.header[table.column(_SAYS_WHAT if what else _SAYS_WHO) or 0]
        raise InputError(
            f"{table.name} has {quoted(min(what or who))} under {quoted(column)}. Keep one "
            "measure, for all residents, and delete that column."
        )
    if len(which := sorted(_values(table, _SAYS_WHICH))) > 1:
        column = table.header[table.column(_SAYS_WHICH) or 0]
        raise InputError(
            f"{table.name} has {quoted(which[0])} and {quoted(which[1])} under {quoted(column)}. "
            "Keep the rows of one, or delete that column if they make one path."
        )


def with_labeled_sex(table: Table, report: Report) -> Table:
    """As in a workbook with a sheet for each sex."""
    found = [figures for heading in table.header if (figures := headings.figures(heading))]
    if {"sex", "tenure"} & set(table.roles) or any(f.part is not None for f in found):
        return table
    if {subject(table), *(f.measure for f in found)} & {headings.BIRTHS, headings.BIRTH_RATE}:
        return table
    for label in labels(table):
        words = re.findall(r"\b(?:females?|males?|women|men)\b", cells.words(label))
        if len({cells.SEX_WORDS[word] for word in words}) == 1:
            report.note(f"{table.name} is labeled {quoted(words[0])}, and is taken as that sex.")
            rows = [(number, [*row, words[0]]) for number, row in table.rows]
            return replace(table, header=[*table.header, "sex"], rows=rows)
    return table


def _values(table: Table, form: str) -> set[str]:
    at = table.column(form)
    return set() if at is None else {row[at] for _, row in table.rows if row[at]}

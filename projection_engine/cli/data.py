"""The `massproj data` command.

Each action imports its own libraries, so that the others start quickly.
"""

import argparse
import os
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from projection_engine.dataset.folder import accept_edits, check_outlines
from projection_engine.dataset.manifest import FILE_NAME
from projection_engine.dataset.places import TOWN
from projection_engine.dataset.writing import clear_leftovers
from projection_engine.errors import InputError
from projection_engine.files import BUNDLED_DATASET, refuse_inside_dataset, whole_file
from projection_engine.loading import load_dataset
from projection_engine.results.result import project


@contextmanager
def build_libraries() -> Iterator[None]:
    """Turn a missing library of the optional `build` extra into advice on installing it."""
    try:
        yield
    except ImportError as error:
        raise InputError(
            f"This needs {error.name or error}. "
            'Install it from a checkout with: pip install ".[build]"'
        ) from error


def add_arguments(command: argparse.ArgumentParser) -> None:
    """Add the actions of `massproj data` to its parser."""
    actions = command.add_subparsers(required=True, metavar="ACTION")

    build = actions.add_parser("build", help="estimate the Massachusetts dataset from its sources")
    build.add_argument("--sources", type=Path, required=True, metavar="DIR")
    build.add_argument(
        "--out",
        type=Path,
        default=BUNDLED_DATASET,
        metavar="DIR",
        help="default: the bundled dataset",
    )
    build.set_defaults(run=_build)

    check = actions.add_parser("check", help="verify a dataset and say what is wrong")
    where = check.add_mutually_exclusive_group()
    where.add_argument("folder", type=Path, nargs="?", metavar="DIR", help="default: the bundled")
    where.add_argument("--dataset", type=Path, metavar="DIR", help="the same")
    check.add_argument(
        "--accept-edits", action="store_true", help="confirm that tables end early on purpose"
    )
    check.set_defaults(run=_check)

    import_ = actions.add_parser("import", help="make a new dataset with your own files in it")
    import_.add_argument(
        "files", type=Path, nargs="+", metavar="FILE", help="tables, microdata or boundaries"
    )
    _add_new_dataset(import_)
    import_.add_argument(
        "--kind", help="for a table that does not say it, such as population or births"
    )
    import_.add_argument("--year", type=int, help="for a table that does not say it")
    import_.add_argument(
        "--district", metavar="NAME", help="for enrollment with no district column"
    )
    import_.add_argument("--fall", type=int, metavar="YEAR", help="for enrollment with no years")
    import_.set_defaults(run=_import)

    fetch = actions.add_parser(
        "fetch",
        help="make a new dataset with the Census Bureau's counts and boundaries",
        description="Download the Census Bureau's town counts and boundaries, and make a new "
        "dataset with them. The counts need a key in CENSUS_API_KEY. The boundaries need none.",
    )
    _add_new_dataset(fetch)
    fetch.set_defaults(run=_fetch)

    template = actions.add_parser("template", help="write a workbook to edit and import")
    template.add_argument(
        "--out", type=Path, default=Path("massproj-template.xlsx"), metavar="FILE"
    )
    template.add_argument("--dataset", type=Path, metavar="DIR", help="default: the bundled one")
    template.set_defaults(run=_template)


def _add_new_dataset(action: argparse.ArgumentParser) -> None:
    """Add the options that `import` and `fetch` share."""
    action.add_argument("--out", type=Path, required=True, metavar="DIR")
    action.add_argument(
        "--dataset",
        type=Path,
        default=BUNDLED_DATASET,
        metavar="DIR",
        help="default: the bundled one",
    )
    action.add_argument("--replace", action="store_true", help="write over a dataset in --out")


def _refuse_to_replace(options: argparse.Namespace) -> None:
    """Raise InputError if --out holds a dataset and --replace was not given."""
    out: Path = options.out
    clear_leftovers(out.resolve().parent)  # first, since it may put a dataset back in --out
    is_base = out.resolve() == options.dataset.resolve()  # refused later, even with --replace
    if (out / FILE_NAME).is_file() and not (options.replace or is_base):
        raise InputError(
            f"{out} holds a dataset already. To add to it, give it as --dataset, with a new "
            "--out. To lose it and start again, add --replace."
        )


def _build(options: argparse.Namespace) -> None:
    with build_libraries():
        from projection_engine.build.massachusetts import build_dataset

        build_dataset(options.sources, options.out)
    print(f"Wrote {options.out}")


def _import(options: argparse.Namespace) -> None:
    from projection_engine.cli.data_import import import_files
    from projection_engine.importing.choices import Choices

    _refuse_to_replace(options)
    notes = import_files(
        options.files,
        options.dataset,
        options.out,
        options.district,
        options.fall,
        Choices.checked(options.kind, options.year),
    )
    print(*notes, sep="\n")
    print(f"Wrote {options.out}")


def _fetch(options: argparse.Namespace) -> None:
    from projection_engine.fetching.api_key import KEY_VARIABLE
    from projection_engine.fetching.fetch import fetch_dataset

    _refuse_to_replace(options)
    key, progress = os.environ.get(KEY_VARIABLE), partial(print, flush=True)
    print(*fetch_dataset(options.dataset, options.out, key, progress), sep="\n")
    print(f"Wrote {options.out}")


def _template(options: argparse.Namespace) -> None:
    from projection_engine.importing.template import template_workbook

    out: Path = options.out
    if out.is_dir():
        out /= "massproj-template.xlsx"
    if out.suffix.lower() != ".xlsx":
        raise InputError(f"The template is a workbook, so --out must end in .xlsx, unlike {out}.")
    if out.exists():
        raise InputError(f"{out} is there already, and may hold your edits. Choose another --out.")
    refuse_inside_dataset(out, options.dataset)
    workbook = template_workbook(load_dataset(options.dataset))
    with whole_file(out) as file:
        file.write(workbook)
    base = ["--dataset", str(options.dataset)] if options.dataset else []
    command = shlex.join(["massproj", "data", "import", str(out), *base, "--out", "DIR"])
    print(f"Wrote {out}. Edit it, then run: {command}")


def _check(options: argparse.Namespace) -> None:
    folder = options.folder or options.dataset
    if options.accept_edits:
        accept_edits(folder or BUNDLED_DATASET)
    dataset = load_dataset(folder)
    check_outlines(dataset)
    project(dataset=dataset)
    count = len(dataset.places.at_level(TOWN))
    print(
        f"{dataset.name} is sound: {count:,} {dataset.places.town_word(count)}, "
        f"{dataset.launch.sum():,.0f} people in {dataset.launch_year}, "
        f"projected to {dataset.years[-1]}."
    )
    for name, info in dataset.tables.items():
        print(f"  {name:<28}{info.kind:<12}{info.years:<11}{info.source}")

"""The order here is that of docs/architecture.md."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

from projection_engine.files import APP_ROOT

ENGINE = "projection_engine"
ORDER = [
    *(
        "errors",
        "validators",
        "arrays",
        "files",
        "spreadsheets",
        "demography",
        "dataset",
        "geometry",
        "methods",
    ),
    *("scenarios", "population", "housing", "schools", "race", "labor", "results"),
    *("importing", "loading", ENGINE, "fetching", "build", "validation", "cli", "__main__"),
    *("layouts", "callbacks", "app"),
]
NEVER = {
    **dict.fromkeys(("importing", "fetching", "build"), ("scenarios", "results")),
    **dict.fromkeys(("layouts", "callbacks", "app"), ("build", "cli")),
}


def modules():
    folders = (APP_ROOT / name for name in (ENGINE, "layouts", "callbacks"))
    paths = [APP_ROOT / "app.py", *(path for folder in folders for path in folder.rglob("*.py"))]
    names = (".".join(path.relative_to(APP_ROOT).with_suffix("").parts) for path in paths)
    return {name.removesuffix(".__init__"): path for name, path in zip(names, paths, strict=True)}


def imports(path, known, *, for_types=True):
    statements = ast.parse(path.read_bytes()).body
    run = (
        s
        for s in statements
        if for_types or "TYPE_CHECKING" not in ast.unparse(getattr(s, "test", s))
    )
    for node in (node for statement in run for node in ast.walk(statement)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            for alias in (alias for alias in node.names if alias.name != "__version__"):
                member = f"{node.module}.{alias.name}"
                yield member if member in known else node.module


MODULES = modules()
GRAPH = {name: set(imports(path, MODULES)) & MODULES.keys() for name, path in MODULES.items()}


def package(module):
    first, *rest = module.split(".")
    return rest[0] if first == ENGINE and rest else first


def test_nothing_imports_from_further_along_the_flow():
    wrong = [
        f"{module} imports {used}"
        for module, uses in GRAPH.items()
        for used in uses
        if ORDER.index(package(used)) > ORDER.index(package(module))
        or package(used) in NEVER.get(package(module), ())
    ]
    assert wrong == []


def test_no_modules_import_each_other():
    graph = {n: set(imports(p, MODULES, for_types=False)) & GRAPH[n] for n, p in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_the_engine_needs_no_web_library():
    engine = (path for name, path in MODULES.items() if name.startswith(ENGINE))
    used = {name.partition(".")[0] for path in engine for name in imports(path, MODULES)}
    assert "numpy" in used
    assert not used & {"dash", "dash_ag_grid", "flask", "plotly", "werkzeug"}


def test_no_test_module_imports_another():
    shared = re.compile(r"^\s*(?:from|import) tests\b.*\b(?:test_\w+|conftest)\b", re.MULTILINE)
    paths = Path(__file__).parents[1].rglob("*.py")
    assert [line for path in paths for line in shared.findall(path.read_text("utf-8"))] == []

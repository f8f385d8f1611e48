"""The installed package against what the project declares. `.ci/run` checks the archives themselves."""

import ast
import inspect
import re
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pytest
from click.testing import CliRunner

import cuelift
from cuelift.cli.main import cli

ROOT, INSTALLED = Path(__file__).parents[1], Path(cuelift.__file__).parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
MODULE_OF = {"opencv-python-headless": "cv2", "pillow": "PIL", "pillow-heif": "pillow_heif"}


def imported_modules():
    modules = set()
    for file in INSTALLED.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module != "cuelift":
                modules.add(node.module)
            elif isinstance(node, ast.ImportFrom):
                modules |= {"cuelift" for alias in node.names if alias.name in cuelift.__all__}
    return modules


def test_the_dependencies_are_exactly_what_is_imported():
    """But for RapidOCR, of which only a model is read."""
    requirements = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["dask"]]
    names = [re.match(r"[\w-]+", requirement)[0] for requirement in requirements]
    outside = {module.partition(".")[0] for module in imported_modules()} - sys.stdlib_module_names - {"cuelift"}
    assert outside - {"distributed"} | {"rapidocr"} == {MODULE_OF.get(name, name) for name in names}


def test_no_room_imports_the_facade():
    """That would be a way round the order of the rooms, and one that the import linter cannot see."""
    assert "cuelift" not in imported_modules()


def test_types_and_the_reports_assets_are_installed():
    source = ROOT / "src" / "cuelift"
    data = [source / "py.typed", *source.rglob("*.pyi"), *source.glob("report/assets/*")]
    assert {".pyi", ".html", ".js", ".css"} <= {file.suffix for file in data}
    assert [file.name for file in data if not (INSTALLED / file.relative_to(source)).is_file()] == []


@pytest.mark.parametrize("name", ["slots", "dropins", "linking"])
def test_the_stubs_have_the_compiled_functions_and_their_arguments(name):
    module = import_module(f"cuelift.assignment.{name}")
    tree = ast.parse((INSTALLED / "assignment" / f"{name}.pyi").read_text("utf-8"))
    keywords = {node.target.id for node in ast.walk(tree) if isinstance(node, ast.AnnAssign) and not node.value}
    keywords -= {"ENTRY_POINTS"}
    stubbed = {}
    for node in tree.body:
        if isinstance(node, ast.FunctionDef) and node.name in cuelift.__all__:
            named = {argument.arg for argument in (*node.args.args, *node.args.kwonlyargs)}
            stubbed.setdefault(node.name, set()).update(named, keywords if node.args.kwarg else ())
    compiled = [it for it in cuelift.__all__ if hasattr(module, it) and not inspect.isclass(getattr(module, it))]
    assert stubbed == {it: set(inspect.signature(getattr(module, it)).parameters) for it in compiled}


def test_the_solvers_own_package_has_the_solvers_names():
    tree = ast.parse((ROOT / "csrc" / "python" / "cuelift_solver" / "__init__.py").read_text("utf-8"))
    (names,) = (ast.literal_eval(node.value) for node in tree.body if isinstance(node, ast.Assign))
    assert names == [name for name in cuelift.__all__ if cuelift._HOMES[name].startswith("assignment.")]


def test_there_is_one_version():
    version = cuelift.__version__
    assert CliRunner().invoke(cli, ["--version"]).stdout == f"cuelift {version}\n"
    series = ".".join(version.split(".")[:2])
    assert f"project(cuelift_solver VERSION {series}." in (ROOT / "csrc" / "CMakeLists.txt").read_text("utf-8")

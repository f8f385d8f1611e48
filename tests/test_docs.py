"""The README and the manual say what is true: examples run, links lead somewhere, and commands exist."""

import json
import re
import shlex
import shutil
from pathlib import Path

import click
import cv2
import pytest
from click.testing import CliRunner

import cuelift
from cuelift.cli.main import cli
from cuelift.viewer.server import Server
from support import shots, simulated
from support.numbered import write_numbered
from support.stores import keep

ROOT = Path(__file__).parents[1]
README, COMMAND_PAGE = ROOT / "README.md", ROOT / "docs" / "command.md"
PAGES = [README, *sorted(ROOT.glob("docs/*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
WALKTHROUGH = ROOT / "docs" / "walkthrough.md"
CONTEXT = click.Context(cli)


def text_of(page):
    return page.read_text("utf-8")


def prose_of(page):
    return FENCED.sub("", text_of(page))


def blocks(page, language):
    """Each block's code, padded so that a traceback gives its line in the page."""
    text = text_of(page)
    return ["\n" * text.count("\n", 0, it.start(2)) + it[2] for it in FENCED.finditer(text) if it[1] == language]


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("cuelift ")]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def each(pages):
    return pytest.mark.parametrize("page", list(pages), ids=lambda page: page.name)


def run(args):
    if args[0] == "view":  # it would serve until it is stopped
        with Server(args[1], port=0) as server:
            return server.address
    done = CliRunner().invoke(cli, args, catch_exceptions=False)
    assert done.exit_code == 0, (args, done.output)
    return done.stdout


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder that the pages assume. Its match opens on the rack."""
    (tmp_path / "season").mkdir()
    monkeypatch.chdir(tmp_path)
    for name in ("match.mp4", "season/match.mp4"):
        shutil.copy(simulated.clip("break-off").path, name)
    cv2.imwrite("frame.png", cv2.VideoCapture("match.mp4").read()[1])


@each(page for page in PAGES if blocks(page, "python") and page != WALKTHROUGH)
def test_the_python_examples_run(page, scratch):
    names = {"__name__": "__main__"}
    for code in blocks(page, "python"):
        exec(compile(code, str(page), "exec"), names)


@each([README, COMMAND_PAGE])
def test_the_first_commands_that_a_user_meets_run(page, scratch):
    assert commands(page)
    for args in commands(page):
        run(args)


def test_the_walkthrough_can_be_followed(tmp_path, monkeypatch, capsys):
    """On made-up results, which `analyse` finds already stored."""
    monkeypatch.chdir(tmp_path)
    Path("season").mkdir()
    tries = [shots.pot_attempt(miss_mm=100 * (number % 2)) for number in range(40)]
    for name, player in (("final.mp4", "SELBY"), ("semi-final.mp4", "M SELBY")):
        played = [shots.later(shot, number / 10, player=player) for number, shot in enumerate(tries)]
        keep("results", {write_numbered(Path("season", name)): shots.analysis(played)})
    Path("matches.csv").write_text(blocks(WALKTHROUGH, "text")[0])
    names = {}
    for language, code in FENCED.findall(text_of(WALKTHROUGH)):
        if language == "python":
            exec(code, names)
        for line in code.splitlines() if language == "sh" else ():
            run(shlex.split(line, comments=True)[1:])
    assert "SELBY made 50% of 80 long pots; the field would make 50%" in capsys.readouterr().out
    assert Path("misses.mp4").exists()


@each(page for page in PAGES if commands(page))
def test_every_command_parses(page):
    for verb, *args in commands(page):
        cli.get_command(CONTEXT, verb).make_context(verb, args)


@each(PAGES)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose_of(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in text_of(README)] == []


def test_every_public_name_is_in_the_manual():
    manual = "".join(map(text_of, PAGES))
    assert [name for name in cuelift.__all__ if not re.search(rf"(`|cuelift\.){name}\b", manual)] == []


def test_the_table_of_flags_is_the_commands_own():
    table = text_of(COMMAND_PAGE).partition("## Flags")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| `(\w+)` \|(.*)", table, re.MULTILINE)
    assert {verb: set(re.findall(r"--[\w-]+", flags)) for verb, flags in rows} == {
        verb: {
            flag
            for it in cli.get_command(CONTEXT, verb).params
            for flag in (*it.opts, *it.secondary_opts)
            if flag.startswith("--")
        }
        for verb in cli.list_commands(CONTEXT)
    }


def test_every_json_key_is_described(scratch):
    keys = set()
    for args in (["identify", "frame.png", "--explain"], ["analyse", "match.mp4"]):
        json.loads(run([*args, "--json"]), object_hook=keys.update)
    assert {"incremental_cost", "observed"} <= keys
    assert keys - set(re.findall(r"`(\w+)`", prose_of(COMMAND_PAGE))) == set()

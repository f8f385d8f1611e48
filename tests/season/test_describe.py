"""A list of videos is read as people really save it."""

import pytest

import cuelift
from cuelift.pipeline.settings import Settings
from cuelift.season.inputs import Input
from cuelift.season.spreadsheets import tidied
from cuelift.season.writer import open_store
from support import shots
from support.commands import invoke
from support.stores import store_of

SHEET = 'video,event,date\nfinal.mp4,"Open, Köln",2024-04-21\nday 1/semi.mkv,Masters,2024-01-05\n'
GERMAN = "sep=;\rVideo;Event ;DATE;;\rFINAL;Open, Köln;21.04.2024;;\r;;;;\rD:\\day 1\\semi.mkv;Masters;5.1.2024"
NAMES = ("day 1/semi.mkv", "day 2/semi.mkv", "final.mp4")


@pytest.fixture
def store(tmp_path):
    return store_of(tmp_path, dict.fromkeys(NAMES, shots.analysis([])))


def describe(store, content, status=0):
    file = store.parent / "matches.csv"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return invoke("describe", store, file, status=status)


def column(store, name):
    return cuelift.load(store).videos[name].to_pylist()


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(SHEET.encode("utf-8-sig").replace(b"\n", b"\r\n"), id="Excel's UTF-8"),
        pytest.param(SHEET.replace(",", "\t").replace("\t K", ", K").encode("utf-16"), id="Unicode text"),
        pytest.param(
            GERMAN.encode("cp1252"),
            id="a German Excel",
        ),
        pytest.param(f"Season 2024\n\n{SHEET}".replace("ö", "o\u0308"), id="a title, and a Mac's accents"),
    ],
)
def test_each_form_gives_the_same_columns(content, store):
    describe(store, content)
    assert column(store, "event") == ["Masters", None, "Open, Köln"]
    assert column(store, "date") == ["2024-01-05", None, "2024-04-21"]


@pytest.mark.parametrize(
    ("heading", "typed", "kept"),
    [
        ("day", ["21-Apr-24", "", "5-Jan-24"], ["2024-04-21", "", "2024-01-05"]),
        ("day", ["April 21, 2024"], ["2024-04-21"]),
        ("day", ["4/21/2024 0:00", "1/5/2024 0:00"], ["2024-04-21", "2024-01-05"]),
        ("date", ["45403"], ["2024-04-21"]),
        ("prize", ["45403"], ["45403"]),
        ("event", ["Masters", "MASTERS", "Open"], ["Masters", "Masters", "Open"]),
    ],
)
def test_one_value_has_one_spelling(heading, typed, kept):
    assert tidied(heading, typed) == kept


def test_a_later_file_adds_and_clears_and_a_moved_video_keeps_its_own(store, tmp_path):
    describe(store, SHEET)
    done = describe(store, "video,date,frames,=1+1,when\nfinal.mp4,,35,=2+2,01/02/2024\ngone.mp4,,,,\n")
    assert "line 3: 'gone.mp4' is not in the store" in done.stderr
    with open_store(store, Settings()) as writer:
        assert writer.holds(Input.of((tmp_path / "final.mp4").rename(tmp_path / "z.mp4")))
    last = [column(store, name)[2] for name in ("event", "date", "described_frames", "when")]
    assert last == ["Open, Köln", None, "35", "01/02/2024"]
    invoke("export", store, "--format", "csv")
    exported = (store / "export" / "videos.csv").read_text("utf-8-sig")
    assert ('"\'=1+1"' in exported, '"\'=2+2"' in exported) == (True, True)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("file,event\nfinal.mp4,Open\n", "no row has the heading 'video'"),
        ("video\nfinal.mp4\n", "a column beside"),
        ("video,event\nsemi.mkv,Open\n", "line 2: 2 videos fit"),
        ("video,event\nday 3/final.mp4,Open\nday 4/final.mp4,Cup\n", "line 3: an earlier line"),
        ("video,event\nfinal.mp4,Open, Köln\n", "line 2: 'Köln' is under no heading"),
        ("video,event,Event\nfinal.mp4,a,b\n", "two columns"),
        ("video,event\nother.mp4,Open\n", "none of its videos"),
        ('video,event\nfinal.mp4,"Open\nday 1/semi.mkv,Masters\n', "quot"),
        (b"PK\3\4....", "save the sheet as CSV"),
        (b"", "empty"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(content, cause, store):
    error = describe(store, content, status=1).stderr
    assert ("matches.csv" in error, cause in error) == (True, True), error
    assert not (store / "descriptions.json").exists()

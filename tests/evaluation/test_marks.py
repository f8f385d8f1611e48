import re

import pytest

from cuelift import InputError
from cuelift.evaluation.marks import read_marks
from cuelift.evaluation.split import Split, split_venues

PLAIN = "source,frame,x,y,venue\nfinal é.mp4,1200,383.5,279,Sheffield\nb.jpg,0,1040,131.25,York\n"
EXPECTED = [("final é.mp4", 1200, (383.5, 279), "Sheffield"), ("b.jpg", 0, (1040, 131.25), "York")]
HEADER = "source,frame,x,y,venue\n"


@pytest.fixture
def read(tmp_path):
    for name in ("final é.mp4", "b.jpg", "финал.mp4", "决赛.mp4", "finał.mp4"):
        (tmp_path / name).touch()

    def read(content, encoding="utf-8"):
        (tmp_path / "marks.csv").write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return read_marks(tmp_path / "marks.csv")

    return read


def plain(marks):
    return [(mark.path.name, mark.frame, mark.px, mark.venue) for mark in marks.marks]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
def test_any_usual_encoding(read, encoding):
    assert plain(read(PLAIN, encoding)) == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"), [("финал.mp4", "cp1251"), ("决赛.mp4", "gb18030"), ("finał.mp4", "cp1250")]
)
def test_a_code_page_is_told_by_the_files_that_exist(read, name, encoding):
    marks = read(f"source,frame,x,y\n{name},1,2,3\n", encoding)
    assert marks.marks[0].source == name
    assert encoding in marks.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " | "),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", ",,\r\n,,,,,,\r\n\r\n"),
        PLAIN.replace(" ", "\u00a0").replace("383.5", "\uff13\uff18\uff13\uff0e\uff15"),
        PLAIN.replace("é", "e\u0301"),
        "Marks, by source; 2024\n\n" + PLAIN.replace(HEADER, " Source, FRAME ,X (px),y_px,Venue\n"),
        "sep=;\nsource;frame;x;y;venue\nfinal é.mp4;1.200;383,5;279,0;Sheffield\nb.jpg;;1.040;131,25;York",
        "source;frame;x;y;venue\nfinal é.mp4;1\u00a0200;383,500;279;Sheffield\nb.jpg;0;1 040,0;131,250;York",
        HEADER + '"final é.mp4",1200.0,"383,5",279,Sheffield\n' + HEADER + 'b.jpg,0,"1,04E+03","131,25",York',
        'note,y,x,venue,frame,source\n"a\nb",279,383.5,Sheffield,"1,200",final é.mp4\n,131.25,"1,040",York,,.\\b.jpg',
    ],
)
def test_forms_in_which_spreadsheets_save(read, content):
    assert plain(read(content)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "a.mp4,0,1.234,200", "row 2: x '1.234' may be 1.234 or 1234"),
        (HEADER + 'a.mp4,"1,000",300,200', "row 2: frame '1,000' may be 1 or 1000"),
        ("Title\n\n" + HEADER + "\na.mp4,0,383,5,279,5,York", "row 5: it has more cells than the header"),
        (HEADER + "a.mp4,1.5,3,4", "row 2: frame must be a whole number"),
        (HEADER + "a.mp4,-1,3,4", "row 2: frame must be a whole number"),
        (HEADER + "a.mp4,,3,4", "row 2: frame is empty"),
        (HEADER + "a.mp4,0,nan,4", "row 2: x must be a position"),
        (HEADER + "a.mp4,0,3", "row 2: y is empty"),
        (HEADER + ",0,3,4", "row 2: source must name a file"),
        (HEADER + "b.jpg,7,3,4", "row 2: b.jpg is a picture"),
        (HEADER + "b.jpg,0,3,4\n./b.jpg,0,3,5", "row 3: it marks the same frame as row 2"),
        (HEADER + "b.jpg,0,3,4,York\na.mp4,0,3,5", "row 3: venue is empty"),
        (HEADER + 'b.jpg,0,3,4,"York\na.mp4,0,3,5,Hull', "row 2: a cell runs over several lines"),
        ("source,x,X,y\nb.jpg,1,2,3", "row 1: two columns are called x"),
        ("source,frame,x\nb.jpg,0,1", "it lacks y"),
        ("b.jpg,0,1,2", "no header row"),
        (HEADER, "no marks"),
        ((HEADER + "决赛第一局.mp4,0,1,2\n").encode() + b"\xe9.mp4,0,1,2", "row 3: a byte is not UTF-8"),
        (b"PK\x03\x04rest", "is a workbook"),
        (b"\xff\xfes\x00o", "not sound utf-16"),
        (bytes(range(256)) * 9, "no header row"),
    ],
)
def test_what_is_unclear_is_refused_by_its_row(read, content, message):
    with pytest.raises(InputError, match=re.escape(message)) as raised:
        read(content)
    assert raised.value.source.endswith("marks.csv")


def test_a_repeated_row_counts_once_and_a_source_keeps_its_venue(read):
    marks = read(HEADER + "a.mp4,0,3,4,York\na.mp4,0,3,4,YORK \na.mp4,9,3,4,")
    assert [(mark.frame, mark.venue) for mark in marks.marks] == [(0, "York"), (9, "York")]
    assert "count once" in marks.warnings[0]


VENUES = HEADER + "a.mp4,0,1,1,York\nb.mp4,0,1,1,Hull\nc.mp4,0,1,1,Leeds\n"


def test_the_venues_that_are_not_named_go_to_the_other_side(read):
    marks = read(VENUES)
    assert split_venues(marks, held_out=["york"]) == Split(("Hull", "Leeds"), ("York",))
    assert split_venues(marks, training=["York"]) == Split(("York",), ("Hull", "Leeds"))
    assert split_venues(marks) == Split(("Hull", "York"), ("Leeds",))
    assert split_venues(read("source,x,y\nb.jpg,1,1")) is None


@pytest.mark.parametrize(
    ("more", "training", "held_out", "message"),
    [
        ("", ["York", "Hull"], [" york", "Leeds"], "'York' cannot be both"),
        ("a.mp4,5,1,1,Hull", [], ["York"], "row 5: a.mp4 would be on both sides"),
        ("", ["York"], ["Hull"], "'Leeds' is on neither side"),
        ("", [], ["Bath"], "no venue 'Bath'; its venues are York, Hull, Leeds"),
    ],
)
def test_a_split_that_leaks_or_is_unclear_is_refused(read, more, training, held_out, message):
    with pytest.raises(InputError, match=message):
        split_venues(read(VENUES + more), training, held_out)

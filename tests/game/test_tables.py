import pytest

from cuelift.game.rack import is_rack
from cuelift.game.snooker import SNOOKER, game_on
from cuelift.pipeline.settings import Settings
from cuelift.synthetic import layouts


def racked(reds):
    return [ball.mm for ball in layouts.to_balls(layouts.rack(reds)) if ball.colour == "red"]


@pytest.mark.parametrize("reds", [6, 10, 15])
def test_racks_of_every_size_are_racks_even_with_a_red_hidden(reds):
    assert is_rack(SNOOKER.table, racked(reds))
    assert is_rack(SNOOKER.table, racked(reds)[1:])
    assert not is_rack(SNOOKER.table, [*racked(reds)[1:], (400.0, -1200.0)])


def test_what_is_left_of_a_pack_is_no_rack():
    assert not is_rack(SNOOKER.table, racked(15)[::2])
    assert not is_rack(SNOOKER.table, [])


@pytest.mark.parametrize("given", ["1881x943", "943 X 1881", "1881\u00d7943 mm"])
def test_a_playing_area_is_read_as_people_write_it(given):
    table = game_on(given, 52.3).table
    assert table.to_dict() == {"length_mm": 1881, "width_mm": 943, "ball_mm": 52.3}
    assert table.spots_mm["pink"] == (0, -1881 / 4)
    assert table.spots_mm["brown"][1] == pytest.approx(552, abs=1)


def test_the_default_is_the_regulation_table_and_keeps_old_stores_valid():
    assert game_on() == game_on("3569x1778") == SNOOKER
    assert Settings(game=game_on()).fingerprint() != Settings(game=game_on("10ft")).fingerprint()


@pytest.mark.parametrize(
    ("table", "ball", "message"),
    [
        ("9ft", 52.5, "12ft, 10ft, or the playing area"),
        ("12x6", 52.5, "in millimetres"),
        ("2000x1900", 52.5, "twice as long"),
        ("12ft", 2.06, "diameter from 30 to 70"),
        ("12ft", float("nan"), "diameter from 30 to 70"),
    ],
)
def test_impossible_sizes_are_refused(table, ball, message):
    with pytest.raises(ValueError, match=message):
        game_on(table, ball)

"""The regulation game. Entry points take it from here and pass it down."""

from cuelift.game.values import Game, Inventory, Table

SNOOKER = Game(
    Table(
        width_mm=1778.0,
        length_mm=3569.0,
        ball_diameter_mm=52.5,
        baulk_line_y_mm=1047.5,
        d_radius_mm=292.0,
        black_spot_y_mm=-1460.5,
        # The rules leave the cushions open; these are as measured on broadcasts.
        cushion_height_mm=40.0,
        cushion_width_mm=60.0,
    ),
    Inventory(reds=15),
)

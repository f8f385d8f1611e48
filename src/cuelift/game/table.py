"""The regulation table in millimetres.

The origin is the blue spot. Seen from the black end, +x is to the right, +y is toward baulk and +z is up.
"""

WIDTH_MM = 1778.0
LENGTH_MM = 3569.0
HALF_WIDTH_MM = WIDTH_MM / 2
HALF_LENGTH_MM = LENGTH_MM / 2
BALL_DIAMETER_MM = 52.5
BALL_RADIUS_MM = BALL_DIAMETER_MM / 2
BAULK_LINE_Y_MM = 1047.5
D_RADIUS_MM = 292.0

# The rules leave the cushions open; these are the usual sizes.
CUSHION_HEIGHT_MM = 40.0
CUSHION_WIDTH_MM = 50.0

SPOTS_MM = {
    "yellow": (-D_RADIUS_MM, BAULK_LINE_Y_MM),
    "green": (D_RADIUS_MM, BAULK_LINE_Y_MM),
    "brown": (0.0, BAULK_LINE_Y_MM),
    "blue": (0.0, 0.0),
    "pink": (0.0, -892.25),
    "black": (0.0, -1460.5),
}

# Where the lines of the cushion faces cross each pocket's mouth.
POCKETS_MM = {
    "baulk-left": (-HALF_WIDTH_MM, HALF_LENGTH_MM),
    "baulk-right": (HALF_WIDTH_MM, HALF_LENGTH_MM),
    "middle-left": (-HALF_WIDTH_MM, 0.0),
    "middle-right": (HALF_WIDTH_MM, 0.0),
    "black-left": (-HALF_WIDTH_MM, -HALF_LENGTH_MM),
    "black-right": (HALF_WIDTH_MM, -HALF_LENGTH_MM),
}
MOUTHS_MM = tuple(POCKETS_MM.values())

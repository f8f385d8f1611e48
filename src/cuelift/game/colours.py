"""The names of the balls. Arrays with an entry for each colour keep this order."""

COLOURS = ("white", "red", "yellow", "green", "brown", "blue", "pink", "black")
WHITE, RED, YELLOW, GREEN, BROWN, BLUE, PINK, BLACK = range(len(COLOURS))

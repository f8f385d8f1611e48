"""The balls that the rules allow, and what each is worth."""

COLOURS = ("white", "red", "yellow", "green", "brown", "blue", "pink", "black")
WHITE, RED, YELLOW, GREEN, BROWN, BLUE, PINK, BLACK = range(len(COLOURS))
CAPACITY = (1, 15, 1, 1, 1, 1, 1, 1)
POINTS = {colour: value for value, colour in enumerate(COLOURS)}

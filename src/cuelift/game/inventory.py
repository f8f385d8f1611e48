"""The balls that the rules allow, and what each is worth."""

from cuelift.game.colours import COLOURS

CAPACITY = (1, 15, 1, 1, 1, 1, 1, 1)
POINTS = {colour: value for value, colour in enumerate(COLOURS)}

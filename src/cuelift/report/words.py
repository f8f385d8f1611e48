"""The results' codes as players say them. Left and right are as the main camera sees them."""

POCKET_WORDS = {
    "baulk-left": "yellow pocket",
    "baulk-right": "green pocket",
    "middle-left": "left middle",
    "middle-right": "right middle",
    "black-left": "left corner",
    "black-right": "right corner",
}
FOUL_WORDS = {
    "in-off": "in-off",
    "no-hit": "no ball hit",
    "wrong-ball-hit": "wrong ball hit",
    "wrong-ball-potted": "wrong ball potted",
    "unseen": "cause not seen",
}

"""How unlikely each thing is, roughly as minus the logarithm of its chance. The cheapest account of a frame wins."""

MARGIN = 2.4  # a value is given only if every account within this of the cheapest agrees on it
DOUBT = 7.0  # an account that costs this much more than the cheapest does not lessen a shot's confidence
BEAM, MOST_STATES = 14.0, 48

# What players do.
FOUL = 3.0
ON_COLOUR = 0.5  # rather than on a red, when nothing else tells
PLAY_AGAIN = 1.5  # after a foul, from where the balls stopped
FREE_BALL_UNSNOOKERED = 7.0
OTHER_NOMINATION = 1.5  # the colour that was hit is not the one that was chosen
FOUL_WITHOUT_STROKE = 7.0  # a sleeve or the rest touches a ball while the player is still getting down
TOUCHING_BALL = 1.0  # rather than very close to it
FURTHER_RED = 3.0  # that is potted out of sight along with another

# What the pictures miss or mistake.
HIT_MISTAKEN = 6.5
HIT_UNNOTICED = 7.0  # by a cue ball that was followed all the way and came near no such ball
HIT_UNNAMED = 1.5  # on one ball in particular, if it may have been on any
HIT_TOO_SOFT = 2.0  # to move the ball measurably
POT_OFF_CAMERA = 1.5
POT_MISSED = POT_IMAGINED = 8.0
POT_OF_ANOTHER_SHOT = 4.0  # a ball that was only found to be gone
FOUL_UNSEEN = 5.0  # a push, a sleeve on a ball, a snooker behind the free ball
BALL_MISCOUNTED = 4.0

# That the video leaves shots out, by whether the next starts where the last ended.
GAP_IF_SAME_TABLE, GAP_IF_UNKNOWN, GAP_IF_OTHER_TABLE = 10.5, 5.5, 1.0
GAP_WITHOUT_POINTS_ON_COLOUR = 4.0
NO_GAP_IF_REDS_GONE = 4.0

# What the score bar gets wrong.
BAR_LATE, BAR_OVERDUE = 0.5, 3.0
BAR_MISREAD_ONCE, BAR_MISREAD = 6.0, 12.0
POINTS_FALL = 4.0
MARKER_WRONG = 4.0

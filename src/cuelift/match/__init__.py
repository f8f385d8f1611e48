"""The score bar and the rules: players, fouls, breaks and frames."""

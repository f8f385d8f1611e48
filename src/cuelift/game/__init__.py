"""The table and the balls, as frozen values that are passed in."""

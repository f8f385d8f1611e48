"""Private: the rules of snooker as data."""

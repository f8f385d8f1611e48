"""`cuelift view`: the report, served from this computer with the footage in it."""

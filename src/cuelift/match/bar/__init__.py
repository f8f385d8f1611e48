"""Reading the broadcaster's score bar, whatever its style."""

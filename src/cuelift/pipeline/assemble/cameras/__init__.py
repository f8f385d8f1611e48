"""Cameras for the views that show part of the table, which may need the views around them."""

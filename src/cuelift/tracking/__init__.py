"""Detections over time to the paths of named balls, in table millimetres and seconds."""

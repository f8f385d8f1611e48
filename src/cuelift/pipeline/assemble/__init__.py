"""Measured chunks to views, shots and the match, in order."""

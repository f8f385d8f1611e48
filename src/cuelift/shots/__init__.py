"""Tracks from several views to shots."""

"""Runs the rooms above over a picture, a chunk of video or a live stream."""

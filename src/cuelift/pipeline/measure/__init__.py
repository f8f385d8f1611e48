"""Frames to detections and cameras, a chunk at a time, in any order."""

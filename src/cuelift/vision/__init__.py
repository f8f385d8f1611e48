"""Private: one picture to a camera and ball candidates."""

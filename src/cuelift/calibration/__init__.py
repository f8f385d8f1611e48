"""A picture to a camera, and a camera into the next picture."""

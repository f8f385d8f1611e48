"""Training the ball network on drawn tiles. `python -m training` makes the weights that CueLift ships."""

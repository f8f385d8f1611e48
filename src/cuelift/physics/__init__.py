"""How balls slide, roll and collide, and the fit of that to tracks."""

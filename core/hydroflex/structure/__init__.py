"""The dry body: its mass and its modes."""

"""What the water does: waves, the boundary-element solution, its database, and hydrostatics."""

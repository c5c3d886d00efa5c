"""The wetted surface: panels, lid, symmetry and cuts."""

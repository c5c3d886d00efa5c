"""Load mapping: the pressures, inertia and point loads of an instant, for ParaView and for an FE model."""

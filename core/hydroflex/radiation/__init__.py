"""The memory of the water: its kernel, and a passive state-space fit."""

"""From a compiled model to an FMI co-simulation FMU."""

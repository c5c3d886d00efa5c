"""What runs inside the components' FMUs, where hydroflex may not be installed."""

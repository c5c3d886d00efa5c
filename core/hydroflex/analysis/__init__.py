"""Answers drawn from a model: RAOs, natural frequencies and time series."""

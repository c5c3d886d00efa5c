"""The body coupled to its mooring and its rotor, as an SSP package."""

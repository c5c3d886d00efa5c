"""Load rows, and their assembly into the arrays that the runtime steps."""

"""The input files of OpenFAST and its companions. docs/how-to/openfast.md says what is read."""

"""The synthesis methods, one package for each."""

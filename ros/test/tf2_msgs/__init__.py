"""A stand-in for the package of this name, which PyPI does not have."""

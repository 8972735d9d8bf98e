"""The versions of the program and of the files that it writes."""

__version__ = "0.1.0"

FORMAT_VERSION = 1
"""Stamped on every GeoPackage. It rises when a table or column changes its meaning, not when one is added."""

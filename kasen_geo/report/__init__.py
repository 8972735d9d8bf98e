"""Figures and reports. They are drawn from the results, and compute no check."""

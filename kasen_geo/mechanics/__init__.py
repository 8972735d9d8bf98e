"""Structural and soil mechanics, in kN and m. Nothing here knows the guideline."""

"""Structural and soil mechanics, in kN and metres. It knows no guideline."""

"""Planning aids: what to fix first, where to drill, and what to inspect. None is a check of the guideline."""

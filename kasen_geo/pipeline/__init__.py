"""The jobs, each from input files to results. The fronts call these and nothing below them."""

"""Where things are: coordinate systems, zones, the boring join and basins."""

"""The ground under a site: soils, profiles, ground type and liquefaction."""

"""The quantities of soils and loads, which both the mechanics and the statistics build on."""

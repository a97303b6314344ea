"""Regular grids: their nodes, the surface that they follow, and their frame around a survey."""

"""Ice accretion with the DDM-S droplet model."""

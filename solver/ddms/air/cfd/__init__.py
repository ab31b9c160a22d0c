"""OpenFOAM and SU2, unmodified, as air sources: one steady RANS solution a shot."""

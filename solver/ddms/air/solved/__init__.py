"""Cases that OpenFOAM or SU2 has solved, read as they lie."""

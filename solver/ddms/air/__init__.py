"""Air sources: what the air and the cloud do to a surface."""

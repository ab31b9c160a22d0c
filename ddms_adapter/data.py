"""The data that the two participants know, by their names in the contract."""

DELTAS = ("DisplacementDelta", "Displacement-Delta")
VECTORS = {"Wall-Shear", "Stress", "Force", "Displacement", *DELTAS}
TO_ICE = (
    "Wall-Shear",
    "Pressure",
    "Impingement-Flux",
    "Convection-Coefficient",
    "Recovery-Temperature",
    "Stress",
    "Force",
)
TO_FLUID = ("Displacement", *DELTAS, "Ice-Thickness", "Roughness", "Wall-Temperature")

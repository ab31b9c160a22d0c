"""The data that the two participants know, by their names in the contract."""

VECTORS = {"Wall-Shear", "Stress", "Force", "Displacement", "Displacement-Delta"}
TO_ICE = (
    "Wall-Shear",
    "Pressure",
    "Impingement-Flux",
    "Convection-Coefficient",
    "Recovery-Temperature",
    "Stress",
    "Force",
)
TO_FLUID = ("Displacement", "Displacement-Delta", "Ice-Thickness", "Roughness", "Wall-Temperature")

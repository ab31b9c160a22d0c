"""Spectra of drop size, after Langmuir and Blodgett (1946)."""

LANGMUIR_SHARES = (0.05, 0.10, 0.20, 0.30, 0.20, 0.10, 0.05)
LANGMUIR_SIZES = {
    "monodisperse": (1.0,),
    "langmuir-b": (0.56, 0.72, 0.84, 1.0, 1.17, 1.32, 1.49),
    "langmuir-c": (0.42, 0.61, 0.77, 1.0, 1.26, 1.51, 1.81),
    "langmuir-d": (0.31, 0.52, 0.71, 1.0, 1.37, 1.74, 2.22),
    "langmuir-e": (0.23, 0.44, 0.65, 1.0, 1.48, 2.00, 2.71),
}


def langmuir_spectrum(name: str) -> tuple[tuple[float, float], ...]:
    """Bins as (share of the water, diameter over the median)."""
    sizes = LANGMUIR_SIZES[name]
    return tuple(zip(LANGMUIR_SHARES if len(sizes) > 1 else (1.0,), sizes, strict=True))

"""How large the droplets are that carry the ice."""

from ddms import limits
from ddms.case import Case
from ddms.errors import InputError
from ddms.geometry.scales import typical_thickness
from ddms.geometry.surface import Surface

ACROSS_THICKNESS = 40  # droplets
USUAL_MOST = 80_000  # droplets that the whole wall could hold, unless the case gives their size
COARSEST = 0.2  # body thicknesses; with larger droplets the ice has lost its shape


def droplet_size(case: Case, clean: Surface) -> float:
    """The width of wall that one droplet stands for, m."""
    if case.model.droplet_size is None:
        return max(typical_thickness(clean) / ACROSS_THICKNESS, _size_for(USUAL_MOST, clean))
    if case.model.droplet_size < (least := _size_for(limits.DROPLETS, clean)):
        raise InputError(
            f"model.droplet_size: {case.model.droplet_size * 1e3:.3g} mm asks for more than the limit of "
            f"{limits.DROPLETS:,} droplets on this body; give {1.01 * least * 1e3:.3g} mm or more."
        )
    return case.model.droplet_size


def droplet_assumptions(case: Case, clean: Surface) -> list[str]:
    if case.model.ice_height != "carried" or case.model.droplet_size:
        return []
    size = droplet_size(case, clean)
    return [f"The droplets that carry the ice are {size * 1e3:.2g} mm wide; model.droplet_size sets another size."]


def droplet_warnings(case: Case, clean: Surface) -> list[str]:
    if case.model.ice_height != "carried":
        return ['model.droplet_size does nothing unless model.ice_height = "carried".'] * bool(case.model.droplet_size)
    if (ratio := droplet_size(case, clean) / typical_thickness(clean)) <= COARSEST:
        return []
    return [
        f"The droplets that carry the ice are {ratio:.2f} times as wide as the body is thick, above the limit of "
        f"{COARSEST}: the ice's shape is lost. Give a smaller model.droplet_size, or use anchored heights."
    ]


def _size_for(count: int, clean: Surface) -> float:
    return float(clean.areas.sum() / count) ** (1 / (clean.dimension - 1))

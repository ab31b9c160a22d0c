"""What a run with a heated wall takes for granted, where that changes its answer much."""

from ddms.case import Case
from ddms.physics.bare_wall import thrown_back_share

WORTH_SAYING = 0.05  # of the drops


def wall_assumptions(case: Case) -> list[str]:
    spells = [case.conditions_at(begin) for begin, _ in case.spells]
    if not case.wall_may_stay_bare or not any(air.lwc for air in spells):
        return []
    assumptions, lost = [], max(thrown_back_share(air) for air in spells)
    if case.cloud.splashing and case.source not in ("analytic", "file") and lost > WORTH_SAYING:
        assumptions.append(
            f"A wet, bare wall is taken to throw back {lost:.0%} of the drops, as fits the tunnel's heaters; "
            "cloud.splashing = false keeps them all, which is safer for sizing."
        )
    if case.model.ice_height == "carried":
        assumptions.append("With carried heights ice melts where it is, and is never shed.")
    return assumptions

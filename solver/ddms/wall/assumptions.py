"""What a run with a heated wall takes for granted, where that changes its answer much."""

from ddms.case import Case
from ddms.physics.bare_wall import thrown_back_share

WORTH_SAYING = 0.05  # of the drops


def wall_assumptions(case: Case) -> list[str]:
    spells = [case.conditions_at(begin) for begin, _ in case.spells]
    lost = max((thrown_back_share(air) for air in spells if air.lwc), default=0.0)
    flies_drops = case.cloud.splashing and case.source not in ("analytic", "file")
    if not (case.wall_may_stay_bare and flies_drops and lost > WORTH_SAYING):
        return []
    return [
        f"A wet, bare wall is taken to throw back {lost:.0%} of the drops, as fits the tunnel's heaters; "
        "cloud.splashing = false keeps them all, which is safer for sizing."
    ]

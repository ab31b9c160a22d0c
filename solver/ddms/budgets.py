"""The budgets of mass and heat, from a simulation's first state to its present one."""

from ddms.physics.material import Material
from ddms.schemes.bookkeeping import stored_heat
from ddms.state import State
from ddms.wall.layers import LayeredWall


class Budgets:
    """They have the entry `initial` only if the case says what is there at the start."""

    def __init__(self, first: State, material: Material, layers: LayeredWall | None, has_initial: bool) -> None:
        self._material, self._layers, self._wall_at_first = material, layers, float(first.wall_temperature[0])
        self.initial_masses = first.ice + first.film
        self._initial_mass = {"initial": float(self.initial_masses.sum())} if has_initial else {}
        self._initial_heat = {"initial": stored_heat(first, material)} if has_initial else {}

    def mass(self, state: State) -> dict[str, float]:
        ledger, held = state.ledger, {"ice": float(state.ice.sum()), "film": float(state.film.sum())}
        return self._initial_mass | {
            "impinged": ledger.impinged,
            **held,
            "evaporated": ledger.evaporated,
            "shed": ledger.shed,
        }

    def given_mass(self, state: State) -> float:
        return state.ledger.impinged + sum(self._initial_mass.values())

    def mass_drift(self, state: State) -> float:
        mass, given = self.mass(state), self.given_mass(state)
        return sum(mass[key] for key in ("ice", "film", "evaporated", "shed")) / given - 1 if given else 0.0

    def energy(self, state: State) -> dict[str, float]:
        ledger, layers = state.ledger, self._layers
        in_layers = layers.heat_above(state.layers, self._wall_at_first) if layers else 0.0
        return self._initial_heat | {
            "impinged": ledger.impinged_heat,
            "convected": ledger.convected_heat,
            "wall": ledger.heater_heat if layers else ledger.wall_heat,
            "stored": stored_heat(state, self._material) + in_layers,
            "evaporated": ledger.evaporated_heat,
            "shed": ledger.shed_heat,
        }

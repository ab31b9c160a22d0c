"""What a simulation holds, under the names and in the units that users see."""

import numpy as np

from ddms.compute.arrays import Floats
from ddms.film.momentum import film_forces, film_velocity
from ddms.meshfree.droplets import CarryingDroplets
from ddms.simulation import Simulation


def surface_fields(simulation: Simulation) -> dict[str, Floats]:
    """Values at the vertices, in SI units. The loads are those of the last step."""
    state, areas, melting_point = simulation.state, simulation.iced.areas, simulation.material.melting_point
    return {
        "ice_thickness": simulation.ice_thickness,
        "film_thickness": simulation.film_thickness,
        "collection_efficiency": state.collection_efficiency,
        "freezing_fraction": state.freezing_fraction,
        "heat_transfer_coefficient": state.heat_transfer,
        "temperature": state.face_temperature + melting_point,
        "shear": simulation.axes.to_own(state.shear),
        "pressure": state.pressure,
        "wall_temperature": state.wall_temperature + melting_point,
        "ice_density": np.divide(state.ice, state.ice_volume, out=np.zeros_like(areas), where=state.ice_volume > 0),
        "clean_collection_efficiency": state.clean_collection_efficiency,
    }


def droplet_fields(simulation: Simulation) -> tuple[Floats, dict[str, Floats]]:
    """Where the droplets are and what they hold, in body axes. A settled film has one at each wet anchor."""
    state, surface, droplets = simulation.state, simulation.iced, simulation.state.droplets
    carried = {}
    if isinstance(droplets, CarryingDroplets):
        places = droplets.positions
        carried = {"ice_height": droplets.ice_heights, "film_height": droplets.film_heights}
    else:
        places = surface.interpolate(surface.points, droplets.cells, droplets.weights)
    masses, velocities, temperatures = droplets.masses, droplets.velocities, droplets.temperatures
    if not len(masses):
        wet, case = state.film > 0, simulation.case
        forces = film_forces(surface, case.conditions_at(state.time), state.shear, state.pressure, case.physics)
        velocities = surface.tangential(film_velocity(forces, simulation.material, simulation.film_thickness))[wet]
        places, masses, temperatures = surface.points[wet], state.film[wet], state.face_temperature[wet]
    return places, {
        "mass": masses,
        "velocity": velocities,
        "temperature": temperatures + simulation.material.melting_point,
    } | carried

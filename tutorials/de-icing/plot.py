"""Draw the results of run.sh: the probes in time, and the ice that is left at the end."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

RESULTS = Path(__file__).parent / "results"
RUNS = {"strong": "Pulses of 25 kW/m²", "weak": "Pulses of 5 kW/m²"}

figure = Figure(figsize=(11, 6.5), layout="constrained")
for (in_time, section), (name, title) in zip(figure.subplots(2, 2, width_ratios=(2, 1)), RUNS.items(), strict=True):
    probes = np.genfromtxt(RESULTS / name / "probes.csv", delimiter=",", names=True)
    for probe in ("strip", "upper", "lower", "foil"):
        in_time.plot(probes["time"], probes[probe] - 273.15, linewidth=1, label=probe)
    in_time.set(title=title, xlabel="Time, s", ylabel="Temperature, °C", ylim=(-16, 52))
    for outline, colour in (("ice_shape", "#14649c"), ("clean_shape", "#c9cdd3")):
        section.fill(*1e3 * np.loadtxt(RESULTS / name / f"{outline}.csv", delimiter=",", skiprows=1).T, color=colour)
    section.set(xlim=(-20, 115), ylim=(-55, 55), aspect="equal", xlabel="x, mm", ylabel="y, mm")
figure.axes[2].legend(ncols=4)
figure.savefig(RESULTS / "ice.png", dpi=90)
print(f"Picture: {RESULTS / 'ice.png'}")

"""The figure of the reader's scenario."""

import numpy as np
from matplotlib.figure import Figure

from ..analysis import SolverError, Trajectory, simulate_totals
from ..display import dots, legend, panels, path, phase_plane, time_course
from ..models import Flow
from .scenarios import Scenario


def picture(chosen: Scenario, run: Trajectory) -> tuple[Figure, str]:
    """The course through time, beside the phase plane if there is one; and a note on its lines."""
    model, start, horizon, note = chosen.model, chosen.start, chosen.horizon, ""
    planar = isinstance(model, Flow) and len(start) == 2
    figure, _ = panels(1, 2 if planar else 1, height=4.2)
    if isinstance(model, Flow) and planar:
        reach = np.max([*run.y.T, *(point.state for point in chosen.points)], axis=0)
        limits = [1.1 * most if most > 0 else 1 for most in reach]
        phase_plane(figure.axes[0], model, limits)
        path(figure.axes[0], run.y)
        for line in figure.axes[0].lines[:2]:  # the nullclines: their colours are named below
            line.set_label(f"_{line.get_label()}")
        note = " In the plane, each coloured line is where that variable is steady."
    time_course(figure.axes[-1], model, run)
    if chosen.complete:
        try:
            dots(figure.axes[-1], model, simulate_totals(chosen.complete, start, horizon, 30))
            note += " Through time, lines are the aggregated model, and dots the complete one."
        except SolverError as error:
            note += f" This is the aggregated model alone, because {error}."
    legend(figure, 4)
    return figure, note

"""The built-in aerodynamics: potential flow, drop trajectories and a boundary layer."""

from ddms.air.panel.source import PanelSource

__all__ = ["PanelSource"]

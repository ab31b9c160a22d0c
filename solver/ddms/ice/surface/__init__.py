"""The iced surface's own physics: its roughness, its losses and the terms that shape horns, under any air."""

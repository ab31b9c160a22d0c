"""The eight constants fitted to measured ice shapes. docs/validation.md says to which, and how."""

ROUGHNESS = 0.007  # sand grain of the ice, in body thicknesses per g/m^3 of cloud water
TURBULENT_GAIN = 0.75  # heat transfer on rough ice, over that of a sand-grain wall
FASTEST_EDGE = 2.1  # the speed at which the air levels off over ice, in free-stream speeds
GRAIN = 0.023  # the length over which loads and fresh ice even out, in body thicknesses
LIFT_LOSS = 0.22  # the share of its circulation that an iced section loses
FEATHER_CATCH = 0.21  # the collection efficiency over which rime closes up
STRIPPING = 2.5e-4  # of the film by the air, on rough ice
SPLASH_NUMBER = 1200.0  # the Mundo number at which half the water splashes off rough ice

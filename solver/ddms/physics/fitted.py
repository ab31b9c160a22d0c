"""The eight constants fitted to measured ice shapes. docs/validation.md says to which, and how."""

ROUGHNESS = 0.0125  # sand grain of the ice, in body thicknesses per g/m^3 of cloud water
TURBULENT_GAIN = 0.72  # heat transfer on rough ice, over that of a sand-grain wall
FASTEST_EDGE = 2.0  # the speed at which the air levels off over ice, in free-stream speeds
GRAIN = 0.02  # the length over which loads and fresh ice even out, in body thicknesses
LIFT_LOSS = 0.15  # the share of its circulation that an iced section loses
FEATHER_CATCH = 0.16  # the collection efficiency over which rime closes up
STRIPPING = 2.5e-4  # of the film by the air, on rough ice
SPLASH_NUMBER = 1500.0  # the Mundo number at which half the water splashes off rough ice

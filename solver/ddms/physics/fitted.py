"""The constants fitted to measured ice. `benchmarks/fit.py` finds them, and physics/rough_ice.py uses them."""

ROUGHNESS = 0.00389  # sand grain of the ice, in body thicknesses per g/m^3 of cloud water
GRAIN = 0.0219  # the length over which loads and fresh ice even out, in body thicknesses
FASTEST_EDGE = 2.56  # the speed at which the air levels off over ice, in free-stream speeds
SCATTER = 1.42  # the length over which the catch on ice evens out, in grains

TRIPPING_TREND = 1.6  # of the roughness Reynolds number that trips the layer, with the Mach number
TURBULENT_GAIN = 1.38  # heat transfer of a turbulent layer on ice, over that on a sand-grain wall
GAIN_TREND = -0.185  # of that, with the drops' inertia
BLUFF_SHARE = 0.615  # how far heat transfer on ice follows the tilt to the wind, rather than the layer
FLANK_STANTON = 0.142  # St Re^0.2 that the tilt adds on the flanks
FRONT_STANTON = 0.056  # St Re^0.2 at any tilt
FADING = 1.13  # the logarithm of the heat transfer that thick ice has lost
WET_GAIN = 0.357  # the logarithm of the heat transfer that flooded ice has gained
STIRRING = 0.466  # the same for ice that a heavy flux of drops stirs

STRIPPING = 0.000249  # of the film by the air, on rough ice
SPLASH_NUMBER = 1290.0  # the Mundo number at which half the water splashes off rough ice
SPLASH_TREND = -0.351  # of that, with the supercooling
BLOW_OFF = 2.39  # of light drops from rough ice, per unit Mach number

FEATHER_CATCH = 0.268  # the collection efficiency over which rime closes up
FEATHER_TREND = -0.333  # of its exponent, with the water content
FEATHER_SUCTION = 0.493  # the logarithm of the packing that rime loses under strong suction

# Those of a bare, heated wall, for physics/bare_wall.py. See `benchmarks/fit_heating.py`.
LAMINAR_GAIN = 1.19  # heat transfer of a laminar layer in the tunnel's stream, over that in a quiet one
TRIPPING_FILM = 0.0307  # the film's Reynolds number at which it begins to trip the layer
RIVULET_WIDTH = 1.31  # the wetted share of the wall, over the root of the film's Reynolds number
WET_BLOW_OFF = 6.14  # of drops from a wet wall, per Mach number squared
BUBBLE_COOLING = 0.7  # heat transfer in the bubble before a ridge of ice, over that where the layer separated

"""The constants fitted to measured ice. `benchmarks/fit.py` finds them, and physics/rough_ice.py uses them."""

ROUGHNESS = 0.00325  # sand grain of grown ice, in body thicknesses per g/m^3 of cloud water
FIRST_ROUGHNESS = 0.0857  # the share of that which a flooded nose has from the start
SMOOTH_HEIGHT = 2.13  # of the ice over which the rest grows, in sand grains
SMOOTH_TREND = 3.66  # of that growth, with the freezing fraction at the stagnation point
GRAIN = 0.0264  # the length over which loads and fresh ice even out, in body thicknesses
FASTEST_EDGE = 2.4  # the speed at which the air levels off over ice, in free-stream speeds

TRIPPING_TREND = 1.95  # of the roughness Reynolds number that trips the layer, with the Mach number
TURBULENT_GAIN = 1.63  # heat transfer of a turbulent layer on ice, over that on a sand-grain wall
BLUFF_SHARE = 0.64  # how far heat transfer on rough ice follows the tilt to the wind, rather than the layer
FLANK_FROSSLING = 10.7  # Nu / Re^(1/2) that the tilt adds on the flanks
FRONT_FROSSLING = 4.96  # Nu / Re^(1/2) at any tilt
REYNOLDS_TREND = -0.151  # of both
FADING = 1.26  # the logarithm of the heat transfer that thick ice has lost
STIRRING = 0.232  # the logarithm of the heat transfer that a usual flux of drops adds

STRIPPING = 0.000821  # of the film by the air, on rough ice
SPLASH_NUMBER = 950.0  # the Mundo number at which half the water splashes off dry ice
BLOW_OFF = 2.04  # of small drops from rough ice, per Mach number squared

FEATHER_CATCH = 0.213  # the collection efficiency over which rime closes up
FEATHER_TREND = 0.524  # of its packing, with the water content
FEATHER_SUCTION = 0.513  # the logarithm of the packing that rime loses under strong suction

# Those of a bare, heated wall, for physics/bare_wall.py. See `benchmarks/fit_heating.py`.
LAMINAR_GAIN = 1.19  # heat transfer of a laminar layer in the tunnel's stream, over that in a quiet one
TRIPPING_FILM = 2.59e-06  # the height, m, at which a film begins to trip the layer
WETTING_FILM = 2.6e-05  # the height, m, of a film whose rivulets wet 63 % of the wall
NARROWING_HEAT = 73.1  # the warming, K, that narrows rivulets by a factor of e
CLOUD_TRIPPING = 0.758  # how readily drops trip the layer over a hot wall

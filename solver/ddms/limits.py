"""The largest inputs that ddms takes. Anything beyond is refused before work begins."""

TEXT_BYTES = 5_000_000  # cases, airfoils, tracings, decks and sweep tables
MESH_BYTES = 2_000_000_000  # meshes and load files
REPEATS = 100  # numbers that a Tecplot zone's shorthand may stand for, on average, for each that it writes
CELLS = 4_000_000  # triangles or segments of a surface
OUTLINE_POINTS = 4_000  # around one section; the panel method's matrix grows as its square
SWEEP_CASES = 10_000
ANGLES = 2_000  # of a polar
SHOTS = 10_000
ICE_STEPS = 1_000_000  # steps of the settled film in one run
TABLE_ROWS = 10_000  # of a wall's temperature in time
LAYERS = 30  # of a wall
DROPLETS = 400_000  # that the whole wall could hold, with carried heights
LARGEST_NUMBER = 1e12  # a greater one in a file is no coordinate and no load

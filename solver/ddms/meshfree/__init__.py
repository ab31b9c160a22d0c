"""The parts of the paper's own scheme: droplets that carry the ice, and owe their size to no mesh."""

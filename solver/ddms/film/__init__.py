"""The water film: droplets and how they move."""

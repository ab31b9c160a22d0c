"""Running many conditions and ranking them."""

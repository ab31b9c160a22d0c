"""Drops: where the cloud lands, in any flow."""

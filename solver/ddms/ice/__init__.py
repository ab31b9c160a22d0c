"""The ice: the Stefan column under the film."""

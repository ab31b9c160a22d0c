"""The ice: the Stefan column under the film, and the wall under the ice."""

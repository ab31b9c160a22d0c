"""Files, measures and pictures of a run."""

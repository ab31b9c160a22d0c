"""Flows: the air round a body, as a field for the drops and as speed and pressure on the wall."""

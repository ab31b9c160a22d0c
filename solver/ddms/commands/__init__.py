"""The commands, and how they talk to the user."""

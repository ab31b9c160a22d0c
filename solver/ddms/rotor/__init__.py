"""Wind turbines and propellers: blade-element momentum, the ice at each station, and the power that it takes."""

"""The paper's Algorithm 1 whole: moving droplets carry the ice height and the temperature column."""

"""The wall under the ice: its layers, its heaters and its probes."""

"""From soundings and tests to the statistics of a layer, and to its fields conditioned on them."""

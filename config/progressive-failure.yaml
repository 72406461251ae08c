# How failure may spread along a slip surface: the example of Chowdhury & A-Grivas (1982), in SI units.
# The paper's own surface is not recorded, so this takes the critical circle.
name: progressive-failure

slope: {height: 7.62, angle: 45}
base: -7.62

# The paper takes each strength as one random variable. Add a fluctuation to loosen neighbouring slices:
# fluctuation: {horizontal: 20, vertical: 2}

layers:
  - name: soil
    unit_weight: 18.84
    cohesion: {mean: 23.94, cov: 0.5, distribution: normal}
    friction_coefficient: {mean: 0.78, cov: 0.1, distribution: normal}
    cross_correlation: -0.2

progressive_failure:
  start: toe # or crest, or the number of a slice
  slices: 8 # the cut at the crest makes nine

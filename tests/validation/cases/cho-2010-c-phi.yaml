# Cho (2010), example 2. Scales of fluctuation are twice the paper's autocorrelation distances.
ground: [[0, 5], [10, 5], [20, 15], [30, 15]]
base: 0
layers:
- name: soil
  unit_weight: 20
  cohesion: {mean: 10, std: 3, distribution: lognormal}
  friction_angle: {mean: 30, std: 6, distribution: lognormal}
  cross_correlation: -0.5
fluctuation: {horizontal: 40, vertical: 4, model: exponential}

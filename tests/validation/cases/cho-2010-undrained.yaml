# Cho (2010), undrained slope. Scales of fluctuation are twice the paper's autocorrelation distances.
ground: [[0, 5], [10, 5], [20, 10], [30, 10]]
base: 0
layers:
- name: clay
  unit_weight: 20
  cohesion: {mean: 23, std: 6.9, distribution: lognormal}
  friction_angle: 0
fluctuation: {horizontal: 40, vertical: 4, model: exponential}

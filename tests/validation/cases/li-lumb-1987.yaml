# The worked example of Li & Lumb (1987), with the statistics of Hassan & Wolff (1999).
ground: [[0, 5], [5, 5], [15, 15], [20, 15]]
base: 0
layers:
- name: soil
  unit_weight: {mean: 18, std: 0.9, distribution: normal}
  cohesion: {mean: 18, std: 3.6, distribution: normal}
  friction_angle: {mean: 30, std: 3, distribution: normal}
  ru: {mean: 0.2, std: 0.02, distribution: normal}

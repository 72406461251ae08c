# Cheng et al. (2015), example 3: the section of ACADS 1(c), with the statistics of their Table 7.
ground: [[20, 25], [30, 25], [50, 35], [70, 35]]
base: 20
layers:
- {name: soil-1, unit_weight: 19.5, cohesion: 0, friction_angle: {mean: 38, std: 5.71, distribution: normal}}
- name: soil-2
  top: [[20, 25], [30, 25], [50, 29], [54, 31], [70, 31]]
  unit_weight: 19.5
  cohesion: {mean: 5.3, std: 0.7, distribution: normal}
  friction_angle: {mean: 23, std: 2.86, distribution: normal}
- name: soil-3
  top: [[20, 25], [30, 25], [40, 27], [52, 24], [70, 24]]
  unit_weight: 19.5
  cohesion: {mean: 7.2, std: 0.2, distribution: normal}
  friction_angle: {mean: 20, std: 2.86, distribution: normal}

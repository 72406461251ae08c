# Chowdhury & Xu (1995), example 5, on Slide2's deep circle.
ground: [[0, 15], [30, 15], [55, 25], [60, 25], [80, 15], [90, 15]]
base: 5
layers:
- name: fill
  unit_weight: 20
  cohesion: {mean: 10, std: 2, distribution: normal}
  friction_angle: {mean: 12, std: 3, distribution: normal}
- name: soft-clay
  top: [[0, 15], [90, 15]]
  unit_weight: 18
  cohesion: {mean: 40, std: 8, distribution: normal}
  friction_angle: 0
surfaces:
  given:
  - circle: {x: 40.256, y: 29.437, radius: 24.437}

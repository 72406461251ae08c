# Arai & Tagyo (1985), example 2: a dipping weak layer over a strong one.
ground: [[0, 15], [18, 15], [48, 35], [96, 35]]
base: 3
layers:
- {name: upper, unit_weight: 18.82, cohesion: 29.4, friction_angle: 12}
- name: weak
  top: [[0, 15], [18, 15], [24, 19], [72, 35], [96, 35]]
  unit_weight: 18.82
  cohesion: 9.8
  friction_angle: 5
- name: lower
  top: [[0, 3], [96, 35]]
  unit_weight: 18.82
  cohesion: 294
  friction_angle: 40

# James Bay dyke (El-Ramly, Morgenstern & Cruden 2002), with SLOPE/W's statistics, taken as normal.
ground: [[-17, 31], [40, 31], [58, 25], [114, 25], [132, 19], [168, 19]]
base: 0.5
surfaces: {shape: circular}
layers:
- name: fill
  unit_weight: {mean: 20, std: 1, distribution: normal}
  cohesion: 0
  friction_angle: {mean: 30, std: 1, distribution: normal}
- name: crust
  top: [[-17, 19], [168, 19]]
  unit_weight: 20
  cohesion: 41
  friction_angle: 0
- name: marine-clay
  top: [[-17, 15], [168, 15]]
  unit_weight: 18.8
  cohesion: {mean: 34.5, std: 8.14, distribution: normal}
  friction_angle: 0
- name: lacustrine-clay
  top: [[-17, 7], [168, 7]]
  unit_weight: 20.3
  cohesion: {mean: 31.2, std: 8.65, distribution: normal}
  friction_angle: 0

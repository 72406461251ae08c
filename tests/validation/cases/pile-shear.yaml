# A slope with one row of piles (Yamagami 2000).
ground: [[-6, 0], [0, 0], [8, 4], [12, 4]]
base: -5
layers:
- {name: soil, unit_weight: 15.68, cohesion: 4.9, friction_angle: 10}
surfaces: {given: [{circle: {x: 2.674, y: 7.573, radius: 8.031}}]}
reinforcement:
- {kind: pile, x: 9, tip: -2, spacing: 1, shear: 10.7, force: active}

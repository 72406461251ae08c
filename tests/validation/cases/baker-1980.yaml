# Spencer (1969) and Baker (1980): high pore pressure, facing right.
ground: [[0, 40], [10, 40], [70, 10], [80, 10]]
base: 0
layers:
- {name: soil, unit_weight: 18, cohesion: 10.8, friction_angle: 40, ru: 0.5}
surfaces: {shape: noncircular}
analysis: {method: spencer}

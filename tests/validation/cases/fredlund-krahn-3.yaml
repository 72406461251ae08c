# Fredlund & Krahn (1977), case 3, in SI units: pore pressure from ru.
ground: [[0.0, 18.288], [18.288, 18.288], [42.672, 6.096], [54.864, 6.096]]
base: 0
layers:
- {name: soil, unit_weight: 18.8505, cohesion: 28.7282, friction_angle: 20, ru: 0.25}
surfaces:
  given:
  - circle: {x: 36.576, y: 27.432, radius: 24.384}

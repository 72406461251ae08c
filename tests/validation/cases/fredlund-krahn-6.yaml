# Fredlund & Krahn (1977), case 6, in SI units: weak layer and piezometric line.
ground: [[0.0, 18.288], [18.288, 18.288], [42.672, 6.096], [54.864, 6.096]]
base: 4.572
layers:
- {name: soil, unit_weight: 18.8505, cohesion: 28.7282, friction_angle: 20}
- name: weak
  top: [[0.0, 4.8768], [54.864, 4.8768]]
  unit_weight: 18.8505
  cohesion: 0
  friction_angle: 10
water_table: [[0.0, 12.192], [42.672, 6.096], [54.864, 6.096]]
water_unit_weight: 9.8023
surfaces:
  given:
  - circle: {x: 36.576, y: 27.432, radius: 24.384}

# Priest (1993): a block on a plane, with water in its tension crack.
ground: [[-25, 0], [0, 0], [17, 30], [60, 30]]
base: -15
layers:
- {name: block, unit_weight: 25, cohesion: 20, friction_angle: 30}
water_table: [[-25, 0], [0, 0], [25.981, 18.75], [60, 18.75]]
tension_crack: {depth: 15, water_depth: 3.75}
surfaces:
  given:
  - polyline: [[0, 0], [51.962, 30]]
analysis: {method: spencer}

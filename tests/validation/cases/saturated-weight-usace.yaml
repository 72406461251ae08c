# A dam with a pond and saturated weights (USACE EM 1110-2-1902, Fig. 4-2).
ground: [[-68.58, 0.0], [-66.1416, 0.0], [-5.1816, 15.24], [5.1816, 15.24], [66.1416, 0.0], [68.58, 0.0]]
base: -12.192
layers:
- {name: fill, unit_weight: 18.06506, cohesion: 4.78803, friction_angle: 25, saturated_unit_weight: 18.8505}
- {name: sand, top: [[-5.1816, 0.0], [-2.4384, -3.048], [2.4384, -3.048], [5.1816, 0.0]], unit_weight: 19.63593, cohesion: 0.0,
  friction_angle: 35, saturated_unit_weight: 20.42137}
- {name: clay, top: -3.048, unit_weight: 17.27962, cohesion: 0.0, friction_angle: 28, saturated_unit_weight: 18.06506}
- {name: rock, top: -11.2776, unit_weight: 25.13399, cohesion: 0.0, friction_angle: 45, saturated_unit_weight: 25.91943}
water_table: 6.096
water_unit_weight: 9.80226
surfaces: {given: [{circle: {x: -31.0896, y: 49.6824, radius: 52.7304}}]}

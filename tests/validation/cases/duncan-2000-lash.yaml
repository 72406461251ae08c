# The underwater trench at the LASH terminal (Duncan 2000), in SI units. The circle is a fit to a figure.
ground: [[-8.5344, -12.192], [0.0, -12.192], [21.6408, -36.576], [42.0624, -36.576], [69.4944, -5.4864], [86.2584,
    -5.1816], [106.68, -2.4384], [118.5672, 6.7056], [140.5128, 6.7056]]
base: -43.5864
layers:
- name: bay-mud
  unit_weight: {mean: 15.7087, std: 0.5184, distribution: normal}
  cohesion: 4.788
  friction_angle: 0
  cohesion_gradient: {mean: 1.5395, std: 0.1885, distribution: normal}
  datum: -6.096
water_table: [[-8.5344, 0.0], [140.5128, 0.0]]
water_unit_weight: 9.8023
surfaces:
  given:
  - circle: {x: -2.0083, y: 125.0384, radius: 167.5129}

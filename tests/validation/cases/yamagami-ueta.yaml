# Yamagami & Ueta (1988), on the critical polyline of Li et al. (2010).
ground: [[0, 5], [5, 5], [15, 10], [25, 10]]
base: 0
layers:
- {name: soil, unit_weight: 17.64, cohesion: 9.8, friction_angle: 10}
surfaces:
  given:
  - polyline: [[4.6, 5], [5.39, 4.53], [6.23, 4.18], [7.3, 3.96], [8.39, 3.9], [9.56, 4], [10.78, 4.23], [12.16,
        4.68], [13.36, 5.28], [14.7, 6.19], [16.04, 7.32], [17.33, 8.62], [18.53, 10]]
analysis: {method: spencer}

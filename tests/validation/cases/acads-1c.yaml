# ACADS problem 1(c): three soils, the second of which pinches out (Giam & Donald 1989).
ground: [[20, 25], [30, 25], [50, 35], [70, 35]]
base: 20
layers:
- {name: soil-1, unit_weight: 19.5, cohesion: 0, friction_angle: 38}
- name: soil-2
  top: [[20, 25], [30, 25], [50, 29], [54, 31], [70, 31]]
  unit_weight: 19.5
  cohesion: 5.3
  friction_angle: 23
- name: soil-3
  top: [[20, 25], [30, 25], [40, 27], [52, 24], [70, 24]]
  unit_weight: 19.5
  cohesion: 7.2
  friction_angle: 20

# ACADS problem 3(b): a given surface in a thin weak layer (Giam & Donald 1989).
ground: [[20, 27.75], [43, 27.75], [67.5, 40], [84, 40]]
base: 20
layers:
- {name: soil-1, unit_weight: 18.84, cohesion: 28.5, friction_angle: 20}
- name: weak
  top: [[20, 27], [84, 27]]
  unit_weight: 18.84
  cohesion: 0
  friction_angle: 10
- name: soil-1-below
  top: [[20, 26.5], [84, 26.5]]
  unit_weight: 18.84
  cohesion: 28.5
  friction_angle: 20
water_table: [[20, 26.5], [84, 26.5]]
surfaces:
  given:
  - polyline: [[41.85, 27.75], [44, 26.5], [63.5, 27], [73.31, 40]]
analysis: {method: spencer}

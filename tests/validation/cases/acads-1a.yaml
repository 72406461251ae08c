# ACADS problem 1(a): a uniform fill (Giam & Donald 1989).
ground: [[20, 25], [30, 25], [50, 35], [70, 35]]
base: 20
layers:
- {name: fill, unit_weight: 20, cohesion: 3, friction_angle: 19.6}

# Congress Street cut (Ireland 1954; Chowdhury & Xu 1995, example 1), on Slide2's circle.
ground: [[-56.525, 4.579], [-35.51, 4.58], [-30.96, 1.23], [-28.19, -0.81], [-26.3, -0.81], [-21.533, -3.04], [
    -8.329, -9.14], [-7.13, -9.68], [5, -9.68]]
base: -12.19
layers:
- {name: sand, unit_weight: 22, cohesion: 0, friction_angle: 0}
- name: clay-1
  top: [[-56.525, 1.229], [5, 1.229]]
  unit_weight: 21
  cohesion: {mean: 55, std: 20.4, distribution: normal}
  friction_angle: 0
- name: clay-2
  top: [[-56.525, -3.041], [5, -3.041]]
  unit_weight: 22
  cohesion: {mean: 43, std: 8.2, distribution: normal}
  friction_angle: 0
- name: clay-3
  top: [[-56.525, -9.141], [5, -9.141]]
  unit_weight: 22
  cohesion: {mean: 56, std: 13.2, distribution: normal}
  friction_angle: 0
surfaces:
  given:
  - circle: {x: -22.151, y: 20.872, radius: 30.012}

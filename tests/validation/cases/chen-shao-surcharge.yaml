# Chen & Shao (1988): Prandtl's mechanism under a strip load, in weightless clay.
ground: [[-3, 0], [0, 0], [5.7735, 10], [20, 10]]
base: -2
layers:
- {name: weightless-clay, unit_weight: 1.0e-06, cohesion: 49, friction_angle: 0}
surcharges:
- {from_x: 5.7735, to_x: 15.7735, pressure: 149.31}
surfaces:
  given:
  - polyline: [[0.7735, 1.3397], [7.6036, 3.1699], [7.8998, 3.2562], [8.192, 3.3554], [8.4795, 3.4672], [8.7619,
        3.5914], [9.0386, 3.7279], [9.309, 3.8763], [9.5728, 4.0363], [9.8293, 4.2077], [10.0781, 4.3901], [10.3187,
        4.5832], [10.5506, 4.7867], [10.7735, 5.0], [15.7735, 10]]
analysis: {method: spencer}

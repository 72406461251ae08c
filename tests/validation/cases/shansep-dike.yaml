# A dike with SHANSEP strengths, from the examples of Deltares GEOLib.
ground: [[20, -10], [40, -10], [50, 0], [60, 0], [70, -10], [90, -10]]
base: -30
layers:
- {name: dike, unit_weight: 19.3, cohesion: 6.062, friction_angle: 26.565, shansep: {ratio: 0.26, exponent: 0.9, pop: 30,
    below_water_only: true}}
- {name: clay, top: -10, unit_weight: 18, shansep: {ratio: 0.22, exponent: 0.9, pop: 30}}
water_table: [[50, -4], [60.12, -10.16]]
surcharges:
- {pressure: 10, from_x: 52.27, to_x: 58.11}
surfaces: {given: [{circle: {x: 68.425, y: 2.589, radius: 15.589}}]}

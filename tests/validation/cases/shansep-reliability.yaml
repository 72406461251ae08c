# A dike of one clay with a random strength ratio, from the examples of Deltares GEOLib.
ground: [[20, -10], [40, -10], [50, 0], [60, 0], [65, -6], [75, -6], [80, -10], [90, -10]]
base: -30
layers:
- {name: clay, unit_weight: 18, shansep: {ratio: {mean: 0.22, std: 0.03, distribution: lognormal}, exponent: 0.9, pop: 0}}
water_table: [[50, -4], [60, -7], [76, -7]]
surfaces: {given: [{circle: {x: 66, y: 3, radius: 14.56}}]}

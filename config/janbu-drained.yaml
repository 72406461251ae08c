# A quick screening by Janbu's charts: the drained example of Tsegaye & Gylland, with a grid of flatter designs.
# Units are m, kPa, kN/m3 and degrees. Every quantity is lognormal.
name: janbu-drained

slope: {height: 10.3, angle: 26}
base: -10.3

layers:
  - name: soil
    unit_weight: {mean: 20, std: 1}
    cohesion: {mean: 2.9, std: 0.6}
    friction_angle: {mean: 30, std: 1.7}
surcharges:
  - pressure: {mean: 10, std: 4}
tension_crack:
  depth: {mean: 0.5, std: 0.1}

water_unit_weight: 10 # the paper does not say; 9.81 raises beta from 1.84 to 1.91
janbu:
  tail_water: {mean: 2, std: 0.2} # outside the slope, above the toe
  body_water: {mean: 6, std: 0.6} # inside it

designs:
  angle: {from: 20, to: 26, step: 0.5}
targets: [1e-3, 1e-4]

analysis:
  method: janbu_direct
  verify: all # sampling a formula takes no time

sensitivity:
  quantile: 0.05 # of the characteristic values
  required_factors: {cohesion: 1.25, friction_angle: 1.25} # put your code's factors here

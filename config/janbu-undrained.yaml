# A quick screening by Janbu's charts: the undrained example of Tsegaye & Gylland, with a grid of lower crests.
# Units are m, kPa, kN/m3 and degrees. Every quantity is lognormal.
name: janbu-undrained

slope: {height: 10.3, angle: 26}
base: -2.5 # the paper gives no depth; at this one, a search of circles finds about its N0

layers:
  - name: clay
    unit_weight: {mean: 20, std: 1}
    cohesion: {mean: 44, std: 8.8}
surcharges:
  - pressure: {mean: 10, std: 5}

janbu:
  n0: 6.6 # as read from the chart in the paper; remove it, and each design gets its own from circles

designs:
  height: [6.5, 7, 7.5, 8, 8.5, 9, 9.5, 10.3]
targets: [1e-2, 1e-3]

analysis:
  method: janbu_direct
  verify: all

sensitivity: {quantile: mean} # the paper takes the means as characteristic values
improvement:
  of: fs
  # Percent required against the existing F. This curve is only an illustration: use that of your code.
  required: [[1.0, 15], [1.6, 0]]
  binding: true

# The Selset landslide in boulder clay (Skempton & Brown 1961), with the statistics of Li & Lumb (1987).
# How does Pf grow with height, and how much do the scale of fluctuation and the number of tests matter?
# The slope that failed was 12.8 m high. Units are m, kPa, kN/m3 and degrees.
name: selset

slope: {height: 12.8, angle: 28}
base: -5.5 # the clay is uniform down to 18.3 m below the crest

fluctuation: {scale: 1.5} # the same in both directions

layers:
  - name: boulder-clay
    unit_weight: {mean: 21.8, cov: 0.007, distribution: normal}
    cohesion: {mean: 8.6, cov: 0.3, distribution: normal}
    friction_coefficient: {mean: 0.625, cov: 0.09, distribution: normal} # tan 32°
    ru: {mean: 0.45, cov: 0.1, distribution: normal}
    sample_size: 8 # the means come from this many samples, so they are uncertain too

designs:
  height: [3, 4, 5, 6, 8, 10, 12.8]

surfaces:
  exit: [0, 0] # toe failures, as in the paper
  count: 1500
analysis:
  method: morgenstern_price
  li_lumb: true # the paper's own index, in li_lumb.csv

sweep:
  fluctuation.scale: [1.5, 4.6]
  layers.boulder-clay.sample_size: [8, 30]

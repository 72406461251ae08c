# A cut in clay whose strength is fitted to three soundings and six triaxial tests. How flat must it be?
# The site and its files are invented. docs/site-tutorial.md goes through it.
name: investigated-cut

site:
  files: [investigated-cut/soundings.csv, investigated-cut/tests.csv]
  locations: investigated-cut/locations.csv
  section: {from: [1000, 2000], to: [1080, 2060]} # eastings and northings; x is 0 at `from`

ground: [[-25, 20], [0, 20], [10, 26], [55, 26]]
base: 14

layers:
  - name: clay
    unit_weight: 18
    cohesion: {from: site, prior: soft_clay, cone_factor: {mean: 15, cov: 0.25}, trend: elevation}
surcharges:
  - pressure: {mean: 30, cov: 0.1}

designs:
  angle: {from: 14, to: 30, step: 2}
targets: [1e-4]

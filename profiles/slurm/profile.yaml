# rbd run STUDY -- --profile slurm. See docs/cluster.md; copy this folder to change it.
executor: slurm
jobs: 100
cores: 4 # for each submission; the jobs of its group share them
retries: 2
latency-wait: 60

# Every rule is single-threaded. A retry gets more memory and time.
default-resources:
  mem_mb: 1000 * attempt
  runtime: 10 * attempt
set-threads:
  fit_site: 1
  enumerate_surfaces: 1
  average_along_surfaces: 1
  run_form: 1
  run_pnet: 1
  explain_design: 1
  simulate_design: 1
  verify_optimum: 1
  screen_designs: 1
  search_designs: 1
  check_recommendation: 1
set-resources:
  fit_site: {mem_mb: 1500 * attempt, runtime: 10 * attempt}
  enumerate_surfaces: {mem_mb: 700 * attempt, runtime: 2 * attempt}
  average_along_surfaces: {mem_mb: 700 * attempt, runtime: 3 * attempt}
  run_form: {mem_mb: 1000 * attempt, runtime: 10 * attempt}
  run_pnet: {mem_mb: 700 * attempt, runtime: 3 * attempt}
  explain_design: {mem_mb: 700 * attempt, runtime: 5 * attempt}
  simulate_design: {mem_mb: 1500 * attempt, runtime: 15 * attempt}
  verify_optimum: {mem_mb: 1500 * attempt, runtime: 45 * attempt}
  screen_designs: {mem_mb: 1000 * attempt, runtime: 45 * attempt}
  search_designs: {mem_mb: 1500 * attempt, runtime: 90 * attempt}
  check_recommendation: {mem_mb: 1000 * attempt, runtime: 15 * attempt}

# All of one design, in every scenario, is one submission; simulations go eight to one.
groups:
  enumerate_surfaces: design
  average_along_surfaces: design
  run_form: design
  run_pnet: design
  explain_design: design
  simulate_design: simulations
  verify_optimum: verifications
  check_recommendation: checks
group-components:
  simulations: 8
  verifications: 8
  checks: 8

# Snakemake finds this profile by itself.
# Starting Python costs more than most jobs, so local jobs are threads, picked without a solver.
force-use-threads: true
scheduler: greedy
max-jobs-per-timespan: 10000/1s
# The workflow holds a lock of its own that dies with its owner, and writes every file atomically.
nolock: true
rerun-incomplete: true
# An artifact's name holds a hash of its inputs and its code.
rerun-triggers: mtime

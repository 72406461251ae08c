

rule simulate_design:
    """The failure probability of one design by random-field simulation."""
    output:
        RUN.artifact("simulation"),
    log:
        RUN.log("simulation/{key}"),
    run:
        RUN.compute("simulation", wildcards, log)


rule verify_optimum:
    """The cheapest design that simulation confirms for one target; it caches each simulation."""
    input:
        RUN.needs("verdict"),
    output:
        RUN.artifact("verdict"),
    log:
        RUN.log("verdict/{key}"),
    run:
        RUN.compute("verdict", wildcards, log)

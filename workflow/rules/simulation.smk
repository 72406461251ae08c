

rule simulate_design:
    """The failure probability of a design by random-field simulation, if PNET puts it near a target."""
    input:
        RUN.needs("simulations"),
    output:
        RUN.artifact("simulations"),
    log:
        RUN.log("simulations/{key}"),
    run:
        RUN.compute("simulations", wildcards, log)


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

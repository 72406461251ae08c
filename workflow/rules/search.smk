rule screen_designs:
    """The quantities of a share of the designs, and from the cheapest up a bound on each from a few surfaces."""
    input:
        RUN.needs("screened"),
    output:
        RUN.artifact("screened"),
    log:
        RUN.log("screened/{key}"),
    run:
        RUN.compute("screened", wildcards, log)


rule search_designs:
    """The cheapest design for each of some goals; it caches each analysis and simulation."""
    input:
        RUN.needs("search"),
    output:
        RUN.artifact("search"),
    log:
        RUN.log("search/{key}"),
    run:
        RUN.compute("search", wildcards, log)

"""One design on one core: where the time goes, the rigorous methods, and ten times the surfaces."""

import tracemalloc

from common import CASES, analyse, case, print_table, timed


def stages(found):
    enumerating, surfaces = timed(found.search.run, 5)
    averaging, averages = timed(lambda: found.averaging.run(surfaces), 5)
    form, evaluated = timed(lambda: found.components.run(surfaces, averages), 5)
    pnet, _ = timed(lambda: found.system.run(evaluated), 5)
    times = enumerating, averaging, form, pnet
    tracemalloc.start()
    analyse(found)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return *(f"{seconds / sum(times):.0%}" for seconds in times), f"{sum(times):.2f}", f"{peak / 1e6:.0f}"


def main():
    cases = {
        "Example I, Ordinary, 6,000 circles": case(),
        "The same, 60,000 circles": case(surfaces={"count": 60_000}),
        "Example I, Bishop": case(analysis={"method": "bishop"}),
        "Example I, Spencer": case(analysis={"method": "spencer"}),
        "Example I, Spencer, non-circular": case(analysis={"method": "spencer"}, surfaces={"shape": "noncircular"}),
        "ACADS 3(a), Spencer, non-circular search for F": case(CASES / "acads-3a.yaml"),
    }
    header = "Design", "Enumerate", "Average", "F, FORM, refine", "PNET", "Seconds", "Arrays (MB)"
    print_table(header, ((name, *stages(found)) for name, found in cases.items()))


if __name__ == "__main__":
    main()

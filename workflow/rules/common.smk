from pathlib import Path

from rbd.pipeline.run import run_from_snakemake

RUN = run_from_snakemake(
    workflow.config_settings.configfiles,
    workflow.config_settings.config,
    default=Path(workflow.basedir, "config", "config.yaml"),
)


wildcard_constraints:
    key=r"[\w.+-]+",


def bulky(stage):
    """An artifact with a row for every surface. A large sweep removes it once it has been used."""
    return temp(RUN.artifact(stage)) if RUN.plan.batched else RUN.artifact(stage)

"""The analysis of one design, stage by stage. Each stage takes only the inputs that it depends on."""

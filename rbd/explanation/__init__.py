"""Why a design is as safe as it is: analyses of its critical surfaces that a study can ask for."""

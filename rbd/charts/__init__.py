"""Charts for a design report. They read results and compute nothing."""

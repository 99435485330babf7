"""The code of bench/run: it starts the benchmark program on each driver and reports the ratios."""

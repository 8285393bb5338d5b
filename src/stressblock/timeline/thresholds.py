"""The thresholds that several rules share. Each other one stands above its own rule."""

# Deviations of the noise. A million readings of white noise reach five.
BEYOND_NOISE = 6.0
# Share of the peak load. A smaller turn of the load is a wobble of the control, not a cycle.
SWING = 0.05
# Share of the peak load. Preloads that seat a specimen stay below it.
SEATING_LOAD = 0.15
# Share of the peak load. Cycles that measure a modulus aim at 0.4 or a third, and stay below it.
CHORD_CYCLE = 0.45
# Share of the peak load. Up to it concrete is nearly elastic, so moduli are measured below it.
ELASTIC_LOAD = 0.65
# Share of the peak load. Above it concrete cracks, and its strain may jump.
CRACKING_LOAD = 0.9
# Times the rate of loading. A testing machine's programme does not unload faster.
SUDDEN = 10.0
# Share of a load that was taken off. A reloading that stays below it is a jog, or rubble.
REGAINED = 0.5

# What a result may be off by without a warning. A strength's is half the tolerance of a
# class 1 machine, and a strain's or modulus' about what good gauges repeat to.
STRENGTH_TOLERANCE = 0.005
STRAIN_TOLERANCE = 0.03
# The standard error of a strength at which one in a hundred misses its tolerance.
STRENGTH_ERROR = STRENGTH_TOLERANCE / 2.5

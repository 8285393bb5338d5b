# yaml-language-server: $schema=config.schema.json
# The study's settings. Every key has a default, shown here; remove the # to change one.
# docs/settings.md lists them all.

# report:
#   title: Stress block study
#   units: si                # or us; Parquet stays SI
#   figures: png             # or svg, or pdf
#   figure_titles: true      # false for a journal

# test_report:               # the PDF for the client; a series.yaml may have these keys too
#   laboratory: ""
#   client: ""
#   project: ""
#   number: ""
#   logo: ""                 # such as config/logo.png
#   paper: auto              # or a4, or letter

# cylinders:
#   softening_share: 0.85    # eps_u is where the curve falls to this share of its peak
#   modulus: {lower: 50 microstrain, upper: "", method: chord}   # a further modulus, as to 60 %

# c_specimens:
#   method: auto             # or inversion, or finite_difference
#   ultimate: greatest_load  # or greatest_moment, crushing, paper
#   tolerances: {load_percent: 0, gauge_percent: 0, size_mm: 0, lever_arm_mm: 0}
#   assumed: {drift_microstrain: 4, skew_s: 0.2, creep_percent: 0.25}

ages:                        # in force, since Snakemake refuses a file without any key
  tolerance_percent: 10      # 26 to 30 days count as 28

# laws:
#   fit: []                  # all, or names such as [popovics, sargin]

# blocks:
#   assumed_k3: 1.0          # a cylinder cannot measure it

# codes:
#   score_out_of_range: false
#   strength_margin_mpa: 8   # measured less specified strength
#   present: aci318_19       # what adopting the proposal is compared with

# calibration:
#   degree: auto             # or 0 to 4
#   fractile: 0.05
#   include_simulated: false
#   eps_u:                   # such as 0.003, to hold the ultimate strain there

# What was decided about this series' tests. `stressblock review` writes this file, and every run
# reads it. It may be edited; the page keeps the decisions, but not comments.
decisions:
- specimen: a
  what: last_line
  value: '190'
  by: a test
  at: '2026-12-24T11:03:42+00:00'
  file: a.csv
  sha256: ba89e9035b4af2b4d6728fba5ff92838b3a5b6c22a044a45222e4a4212e34a67
- specimen: a
  what: gauges_off
  channel: Axial strain 1
  value: 150 to end
  reason: slipped
  by: a test
  at: '2026-12-24T11:03:42+00:00'
  file: a.csv
  sha256: ba89e9035b4af2b4d6728fba5ff92838b3a5b6c22a044a45222e4a4212e34a67
- what: role
  channel: Lateral strain
  value: none
  by: a test
  at: '2026-12-24T11:03:42+00:00'
  file: a.csv
  sha256: ba89e9035b4af2b4d6728fba5ff92838b3a5b6c22a044a45222e4a4212e34a67
- specimen: a
  what: unit
  channel: Load
  value: kN
  by: a test
  at: '2026-12-24T11:03:42+00:00'
  file: a.csv
  sha256: ba89e9035b4af2b4d6728fba5ff92838b3a5b6c22a044a45222e4a4212e34a67
- specimen: a
  what: failure
  value: 'true'
  by: a test
  at: '2026-12-24T11:03:42+00:00'
  file: a.csv
  sha256: ba89e9035b4af2b4d6728fba5ff92838b3a5b6c22a044a45222e4a4212e34a67
- specimen: b
  what: accept
  value: header_contradicts_sheet
  by: a test
  at: '2026-12-24T11:03:42+00:00'
  file: b.csv
  sha256: f6c3e8b0e57f251fa67a50261c1d486c2afb9e1c2aeba2373662bdc432ec3ac8
- specimen: b
  what: drop_gauges
  channel: Axial strain 2
  by: a test
  at: '2026-12-24T11:03:42+00:00'
  file: b.csv
  sha256: f6c3e8b0e57f251fa67a50261c1d486c2afb9e1c2aeba2373662bdc432ec3ac8
- specimen: c
  what: exclude
  reason: chipped end
  by: a test
  at: '2026-12-24T11:03:42+00:00'
  file: c.csv
  sha256: 3f226821c2b4b4509d7287fbf9c33dfa32008e4fae89001e8c35d2c98f3bd591

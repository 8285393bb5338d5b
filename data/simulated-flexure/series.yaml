origin: simulated
source: Simulated cylinders and C-specimens; no real concrete was tested.
defaults:
  width_mm: 203.2
  depth_mm: 127.0
  a1_mm: 63.5
  a2_mm: 685.8

origin: simulated
source: Simulated m-k tests of an invented deck; no real slab was tested.
defaults:
  width_mm: 900
  dp_mm: 110
  ap_mm2: 1080
  depth_mm: 140
  deck_depth_mm: 60
  ep_mm: 33
  fyp_mpa: 350
  mpa_knm: 6.3
  overhang_mm: 100
  fc_mpa: 35
  self_weight_kn: 7.5
  ap_mm2_per_m: 1200
  e_mm: 30
  mpa_knm_per_m: 7
  ip_mm4_per_m: 750000
  rib_width_mm: 150
  rib_spacing_mm: 300
  fck_mpa: 30
  tested_series: simulated-slabs

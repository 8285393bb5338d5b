origin: simulated
channels: {load: Load}
defaults: {diameter_mm: 100}
specimens:
  c: {cleaning: {despike: false}}

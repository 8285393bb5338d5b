laws: {fit: [popovics, sargin]}
calibration: {degree: 1}

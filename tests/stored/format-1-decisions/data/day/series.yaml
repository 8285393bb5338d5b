origin: simulated
test_report: {number: 24-007}

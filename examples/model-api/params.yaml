train:
  test_size: 0.4
  seed: 7
  C: 0.02

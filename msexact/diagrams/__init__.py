"""From what fails when to layers of nodes: sweeps, folds, products, and their values."""

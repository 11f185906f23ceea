"""The pack that anneals lists. It can plan any cell."""

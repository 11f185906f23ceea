"""What users look at: charts, a run's report, and the cell at one moment."""

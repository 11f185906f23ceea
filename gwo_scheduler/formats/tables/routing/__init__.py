"""The routing table, with a row for each way to do an operation."""

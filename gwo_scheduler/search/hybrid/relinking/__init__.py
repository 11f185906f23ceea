"""The pack that relinks machine sequences, for cells whose machines are the bottleneck."""

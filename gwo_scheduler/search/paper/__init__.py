"""The paper's algorithms: GWO, GA and PSO on its five strings."""

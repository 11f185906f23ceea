"""The default algorithm: a pack of annealing wolves."""

"""The `gwo-scheduler` command: a module per subcommand."""

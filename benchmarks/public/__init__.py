"""Runs on the public instances, and the tables that are made of them."""

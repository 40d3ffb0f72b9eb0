"""Prefect flows and schedules over the stages of `pipeline`."""

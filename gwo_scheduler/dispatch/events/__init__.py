"""What has happened in a run: its events, their log, and the state that they lead to."""

from gwo_scheduler.dispatch.events.kinds import *  # noqa: F403

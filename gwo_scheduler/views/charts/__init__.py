"""Pictures, drawn with Matplotlib."""

from gwo_scheduler.views.charts.own_settings import import_matplotlib

import_matplotlib()

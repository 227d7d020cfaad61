from quality.resources import characteristics, gauges, measurements, plans, results

__all__ = ["characteristics", "gauges", "measurements", "plans", "results"]

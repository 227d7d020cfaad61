from quality.resources import characteristics, measurements, results

__all__ = ["characteristics", "measurements", "results"]

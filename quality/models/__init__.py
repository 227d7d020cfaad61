from quality.models.alerts import Alert, Cause
from quality.models.characteristics import Characteristic, Study
from quality.models.subgroups import Correction, Subgroup

__all__ = ["Alert", "Cause", "Characteristic", "Correction", "Study", "Subgroup"]

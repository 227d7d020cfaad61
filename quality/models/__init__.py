from quality.models.alerts import Alert, Cause
from quality.models.characteristics import Characteristic, PastSpecification, Rejudgement, Standing, Study
from quality.models.gauges import Calibration, Gauge, GaugeReading, GaugeStudy
from quality.models.inspections import Disposition, Inspection, InspectionPlan, Nonconformance
from quality.models.subgroups import Correction, Subgroup

__all__ = [
    "Alert",
    "Calibration",
    "Cause",
    "Characteristic",
    "Correction",
    "Disposition",
    "Gauge",
    "GaugeReading",
    "GaugeStudy",
    "Inspection",
    "InspectionPlan",
    "Nonconformance",
    "PastSpecification",
    "Rejudgement",
    "Standing",
    "Study",
    "Subgroup",
]

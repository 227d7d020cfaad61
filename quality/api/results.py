"""The shapes of what Fillrate works out."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from quality.methods.rules import WORDS
from quality.selectors.capability import Report
from quality.selectors.changes import changes

Plain = serializers.Serializer[Any]


def figure(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, **options)


def sentences(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class PlottedSerializer(Plain):
    value = serializers.FloatField()
    center, lcl, ucl = figure(), figure(), figure()


class ChartPointSerializer(Plain):
    id = serializers.IntegerField()
    subgroup = serializers.CharField(source="label")
    taken_at = serializers.DateTimeField()
    phase = serializers.CharField()
    study = serializers.IntegerField(help_text="The version of the limits that judge it.")
    excluded = serializers.CharField()
    location = PlottedSerializer()
    spread = PlottedSerializer(allow_null=True)
    ewma = PlottedSerializer(allow_null=True)
    cusum_high, cusum_low = figure(), figure()
    signals = serializers.ListField(child=serializers.ChoiceField(list(WORDS)))
    explanations = sentences()
    outside = serializers.ListField(child=serializers.FloatField(), help_text="Values out of specification.")


class IndexSerializer(Plain):
    value = serializers.FloatField()
    low = serializers.FloatField(help_text="The lower end of the 95% confidence interval.")
    high = serializers.FloatField()


class ChangeSerializer(Plain):
    subgroup = serializers.CharField(source="label")
    what, readings = serializers.CharField(help_text="Excluded, Corrected or Limits changed."), serializers.CharField()
    outside = serializers.IntegerField()
    why, who = serializers.CharField(), serializers.CharField()
    when = serializers.DateTimeField(allow_null=True)


class CapabilitySerializer(Plain):
    verdict = serializers.CharField()
    state = serializers.CharField(
        help_text="capable, not_capable, unstable or too_few_readings; empty where the data cannot say."
    )
    reason, distribution = serializers.CharField(), serializers.CharField()
    normality_p = figure()
    warnings = sentences()
    changes = serializers.SerializerMethodField()
    rate = IndexSerializer(source="counts.rate", allow_null=True, help_text="On attribute charts.")
    equivalent_ppk = figure(source="counts.equivalent")
    center = serializers.FloatField(source="rate", help_text="On attribute charts, defectives or defects per unit.")
    readings = serializers.IntegerField(source="capability.readings", allow_null=True)
    mean = figure(source="capability.mean")
    sigma = figure(source="capability.within.sigma")
    overall_sigma = figure(source="capability.overall.sigma")
    cp = IndexSerializer(source="capability.within.potential", allow_null=True)
    cpk = IndexSerializer(source="capability.within.actual", allow_null=True)
    pp = IndexSerializer(source="capability.overall.potential", allow_null=True)
    ppk = IndexSerializer(source="capability.overall.actual", allow_null=True)
    cpm = IndexSerializer(source="capability.cpm", allow_null=True)
    expected_ppm = figure(source="capability.within.ppm")
    overall_ppm = figure(source="capability.overall.ppm")
    observed_ppm = figure(help_text="With the subgroups that are excluded.")

    @extend_schema_field(ChangeSerializer(many=True))
    def get_changes(self, report: Report) -> Any:
        return ChangeSerializer(changes(report), many=True).data


class StreamSerializer(Plain):
    name = serializers.CharField()
    mean, deviation = serializers.FloatField(), figure()
    outside, signals = serializers.IntegerField(), serializers.IntegerField()
    points = ChartPointSerializer(many=True)


class DueSerializer(Plain):
    characteristic = serializers.CharField()
    state = serializers.ChoiceField(["overdue", "due", "later", "unscheduled"])
    due_at = serializers.DateTimeField(allow_null=True)
    last_taken_at = serializers.DateTimeField(allow_null=True)


class TroubleSerializer(Plain):
    characteristic = serializers.CharField()
    open_alerts = serializers.IntegerField()
    recent_alerts = serializers.IntegerField()
    state = serializers.CharField(help_text="As in its capability report.")
    cpk, ppk, observed_ppm = figure(), figure(), figure()


class CauseCountSerializer(Plain):
    cause = serializers.CharField()
    alerts = serializers.IntegerField()
    cumulative_share = serializers.FloatField()

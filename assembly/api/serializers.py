from typing import Any

from rest_framework import serializers

from assembly.models import Balance, DaySequence, Element, Job, Line, Option, ProductModel
from assembly.models.lines import MOST_STATIONS
from assembly.planning.review import Review
from assembly.planning.solving import DEFAULT_SECONDS, MOST_SECONDS
from assembly.planning.spread import spread_of
from assembly.selectors.design import Design
from assembly.services.sequences import MOST_JOBS, MOST_UNITS
from assembly.views.forms import FIELDS
from common.api.base import amount_field, id_field
from inventory.api.fields import CodeField
from inventory.models import Location

Plain = serializers.Serializer[Any]


def _figure(source: str | None = None, help: str | None = None) -> serializers.FloatField:
    return serializers.FloatField(source=source, read_only=True, allow_null=True, help_text=help)


class AssemblyLineSerializer(serializers.ModelSerializer[Line]):
    code = serializers.CharField(max_length=64)
    location = CodeField(Location, required=False, allow_null=True)
    version = id_field(required=False, help_text="Needed for a change: the version that was read.")
    kind = serializers.CharField(source="design.kind", read_only=True)
    work_content = _figure("design.work_content", "Of an average unit, in the line's time unit.")
    takt_time = _figure("design.takt")
    operators_needed = _figure("design.operators_needed", "Work content / takt time: a lower bound.")

    class Meta:
        model = Line
        fields = ["id", *FIELDS[Line], "version", "kind", "work_content", "takt_time", "operators_needed"]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        instance.design = Design.of(instance)
        return super().to_representation(instance)


class RowSerializer(serializers.ModelSerializer[Any]):
    line = id_field(source="line_id", help_text="The line's id. A row cannot move to another line.")
    version = id_field(source="line.version", required=False, help_text="The line's. Needed for a change.")


class AssemblyElementSerializer(RowSerializer):
    time = amount_field()

    class Meta:
        model = Element
        fields = ["id", "line", "version", *FIELDS[Element]]


class AssemblyModelSerializer(RowSerializer):
    units_per_shift = amount_field(required=False, allow_null=True)

    class Meta:
        model = ProductModel
        fields = ["id", "line", "version", *FIELDS[ProductModel]]


class AssemblyOptionSerializer(RowSerializer):
    class Meta:
        model = Option
        fields = ["id", "line", "version", *FIELDS[Option]]


class AssemblyJobSerializer(RowSerializer):
    class Meta:
        model = Job
        fields = ["id", "line", "version", *FIELDS[Job], "sequence"]


class AssemblyVersionSerializer(Plain):
    version = id_field(help_text="The version that was read.")


class BalanceGoalSerializer(Plain):
    cycle_time = amount_field(required=False, help_text="Find the fewest stations for this cycle.")
    operators = serializers.IntegerField(
        min_value=1, max_value=MOST_STATIONS, required=False, help_text="Or find the shortest cycle for these."
    )
    seconds = serializers.IntegerField(min_value=0, max_value=MOST_SECONDS, default=DEFAULT_SECONDS)


class BalanceSerializer(serializers.ModelSerializer[Balance]):
    stations = serializers.ListField(source="review.codes", child=serializers.ListField(child=serializers.CharField()))
    loads = serializers.ListField(source="review.loads", child=serializers.FloatField())
    cycle_time = _figure("review.cycle", "The one asked for; else that of the longest station.")
    lower_bound = _figure(
        "review.bound", "On the cycle if `operators` is set, else on the stations. Null once the line changes."
    )
    optimal = serializers.BooleanField(source="review.optimal")
    faults = serializers.ListField(source="review.faults", child=serializers.CharField())
    efficiency = _figure("review.measures.efficiency")
    output_per_shift = _figure("review.measures.output")
    smoothness = _figure("review.measures.smoothness")
    searching = serializers.BooleanField(help_text="This is still the quick answer; `run` has the progress.")

    class Meta:
        model = Balance
        exclude = ["bound", "fingerprint", "pins", "stop_asked", "created_by"]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        instance.review = Review(Design.of(instance.line), instance)
        return super().to_representation(instance)


class BalanceElementSerializer(Plain):
    element = serializers.CharField(max_length=64)


class BalanceMoveSerializer(BalanceElementSerializer, AssemblyVersionSerializer):
    station = serializers.IntegerField(help_text="Counted from 1.")


class MoveCheckSerializer(Plain):
    station = serializers.IntegerField()
    load = serializers.FloatField(help_text="With the element.")
    refusal = serializers.CharField(help_text="Why it may not go there; blank if it may.")
    over = serializers.BooleanField()
    current = serializers.BooleanField()


class DayScheduleSerializer(Plain):
    day = serializers.DateField()
    units = serializers.DictField(
        child=serializers.IntegerField(min_value=0, max_value=MOST_UNITS), required=False, help_text="By model."
    )
    count = serializers.IntegerField(min_value=1, max_value=MOST_JOBS, required=False, help_text="Or: jobs due first.")
    jobs = serializers.ListField(child=serializers.CharField(), required=False, help_text="Or: these jobs.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if len(attrs) != 2:
            raise serializers.ValidationError("Give one of units, count and jobs.")
        return attrs


class SequencedUnitSerializer(Plain):
    job = serializers.CharField()
    model = serializers.CharField()
    options = serializers.ListField(child=serializers.CharField())


class SpacingSerializer(Plain):
    name = serializers.CharField()
    units = serializers.IntegerField(source="spacing.units")
    ideal_gap = _figure("spacing.ideal_gap")
    least_gap = _figure("spacing.least_gap")
    most_gap = _figure("spacing.most_gap")
    most_drift = _figure("spacing.most_drift")


class DaySequenceSerializer(serializers.ModelSerializer[DaySequence]):
    units = SequencedUnitSerializer(many=True)
    drift = _figure("spread.unevenness", "The root mean square distance from an even rate, in units.")
    unsequenced_drift = _figure("spread.listed_unevenness")
    spacing = SpacingSerializer(source="spread.traits", many=True)
    behind = serializers.ListField(
        source="spread.behind", child=serializers.FloatField(), help_text="By station of the balance in use."
    )

    class Meta:
        model = DaySequence
        exclude = ["created_by"]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        instance.spread = spread_of(instance)
        return super().to_representation(instance)

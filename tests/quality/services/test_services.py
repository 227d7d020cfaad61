from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.utils import timezone
from pytest import approx

from common.methods.errors import Conflict, Forbidden, Refused
from inventory.models import Hold, LedgerEntry, Stock
from quality.models import Alert, Subgroup
from quality.selectors.capability import capability_report
from quality.selectors.points import latest_points
from quality.selectors.reports import due_list, pareto, ranking
from quality.services.alerts import alert_close, alert_hold, hold_decide
from quality.services.characteristics import characteristic_save
from quality.services.standings import standings_refresh
from quality.services.studies import study_freeze, study_start, subgroup_exclude
from quality.services.subgroups import Implausible, subgroup_correct
from tests import make
from tests.quality.build import add, characteristic, freeze, monitored, studied

pytestmark = pytest.mark.django_db
HIGH = (1.18, 1.19, 1.19)


def test_frozen_limits_do_not_move_for_a_wild_26th_subgroup_or_a_correction():
    bore = monitored(count=25)
    before = latest_points(bore, 1)[0].location
    verdict = add(bore, 5, 6, 7, confirmed=True)
    subgroup_correct(user=None, subgroup=bore.subgroups.first(), version=1, readings=[1.1, 1.2, 1.2], reason="Slip")

    after = latest_points(bore, 1)[0].location
    assert (after.lcl, after.center, after.ucl) == (before.lcl, before.center, before.ucl)
    assert after.ucl - after.center == approx(1.023 * 0.02, rel=1e-3)
    assert (verdict.state, verdict.subgroup.label, verdict.alert.out_of_specification) == ("out_of_control", "26", True)


def test_trial_limits_follow_exclusions_until_a_manager_freezes_what_was_seen():
    bore = studied()
    odd = add(bore, *HIGH).subgroup
    seen = bore.current_study()
    assert seen.center > 1.152
    with pytest.raises(Refused, match="known cause"):
        subgroup_exclude(user=None, subgroup=odd, cause=" ")
    subgroup_exclude(user=make.user("inspector"), subgroup=odd, cause="Cold machine")
    assert bore.current_study().center == approx(1.15)
    with pytest.raises(Forbidden):
        study_freeze(user=make.user("inspector"), characteristic=bore, version=seen.version + 1)
    with pytest.raises(Conflict, match="changed since"):
        study_freeze(user=make.user("manager"), characteristic=bore, version=seen.version)
    freeze(bore)
    with pytest.raises(Conflict, match="frozen"):
        subgroup_exclude(user=None, subgroup=odd, cause=None)


def test_old_points_keep_the_limits_that_judged_them():
    bore = monitored()
    add(bore, *HIGH)
    study_start(user=None, characteristic=bore, reason="New tool")
    add(bore, 1.17, 1.18, 1.19)

    old, new = latest_points(bore, 2)
    assert (old.study, old.location.center, "beyond_limits" in old.signals) == (1, approx(1.15), True)
    assert (new.study, new.label, new.location.center, new.signals) == (2, "14", approx(1.18), {})


def test_moving_ranges_follow_the_time_taken_and_skip_what_is_excluded():
    gap = characteristic(chart="individuals", subgroup_size=1)
    start = timezone.now() - timedelta(days=1)
    for hour, value in (0, 10), (1, 12), (3, 11):
        add(gap, value, taken_at=start + timedelta(hours=hour))
    assert gap.current_study().sigma == approx(1.5 / 1.12838, rel=1e-5)
    late = add(gap, 15, taken_at=start + timedelta(hours=2)).subgroup
    assert gap.current_study().sigma == approx(3 / 1.12838, rel=1e-5)
    subgroup_exclude(user=None, subgroup=late, cause="Burr")
    add(gap, 14)
    assert gap.current_study().sigma == approx(2 / 1.12838, rel=1e-5)


def test_a_run_is_seen_across_entries_and_explained():
    bore = monitored()
    verdicts = [add(bore, 1.143, 1.153, 1.163) for _ in range(8)]
    assert [v.state for v in verdicts] == ["in_control"] * 7 + ["out_of_control"]
    assert verdicts[-1].alert.findings[0].startswith("Eight points in a row are above")


def test_cusum_raises_an_alert_for_a_shift_that_the_limits_miss():
    bore = monitored(rules="limits", drift_alarm="cusum")
    # 0.012 is 1.76 standard errors, so each subgroup adds 1.26 and the fourth passes 5.
    assert [bool(add(bore, 1.152, 1.162, 1.172).alert) for _ in range(4)] == [False, False, False, True]


def test_rare_defects_do_not_signal_a_run_of_zeros():
    tiles = characteristic(chart="c", subgroup_size=1)
    assert {add(tiles, count).state for count in [1] + [0] * 14} == {"not_judged", "in_control"}


@pytest.mark.django_db(transaction=True)
def test_taps_at_the_same_moment_store_one_subgroup_and_one_alert():
    bore = monitored()

    def tap(_):
        try:
            return add(bore, *HIGH, key="k").created
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(tap, range(4))) == [False, False, False, True]
    assert (Subgroup.objects.count(), Alert.objects.count()) == (13, 1)
    with pytest.raises(Conflict, match="other readings"):
        add(bore, 1.15, 1.15, 1.15, key="k")


def test_a_correction_keeps_the_old_value_and_refuses_a_stale_one():
    bore, inspector = monitored(), make.user("inspector")
    subgroup = add(bore, 1.15, 1.15, 1.14).subgroup
    change = {"user": inspector, "subgroup": subgroup, "version": 1, "reason": "Misread"}
    with pytest.raises(Implausible):
        subgroup_correct(readings=[115, 1.15, 1.14], **change)
    assert subgroup_correct(readings=[1.25, 1.15, 1.14], **change).alert.out_of_specification
    kept = subgroup.corrections.get()
    assert (kept.old_readings, kept.user, kept.reason) == ([1.15, 1.15, 1.14], inspector, "Misread")
    with pytest.raises(Conflict, match=r"now reads 1\.25"):
        subgroup_correct(readings=[1.16, 1.15, 1.14], **change)


def test_an_alert_is_mailed_once_to_its_locations_people(settings, mailoutbox, django_capture_on_commit_callbacks):
    from inventory.models import WorkCenter

    centre = WorkCenter.objects.create(code="W", location=make.location(), hours_per_week=40)
    for name, places in ("near", []), ("far", [make.location("FAR")]):
        person = make.user("inspector", name, locations=places)
        person.email = f"{name}@example.com"
        person.save()
    bore = monitored(name="Bore\nBcc: x@example.com", work_center=centre)
    for settings.EMAIL_CONFIGURED, key in (False, "a"), (True, "b"), (True, "b"):
        with django_capture_on_commit_callbacks(execute=True):
            add(bore, *HIGH, key=key)
    [mail] = mailoutbox
    assert (mail.recipients(), mail.subject) == (["near@example.com"], "Quality alert: BORE Bore Bcc: x@example.com")
    assert "above the control limits" in mail.body


def test_held_stock_is_released_and_scrapped_in_parts():
    where = make.item_location(on_hand=100)
    alert = add(monitored(item=where.item), *HIGH).alert
    hold = alert_hold(user=None, alert=alert, location="main", quantity=Decimal(60), lot="L1", version=1)
    with pytest.raises(Conflict):
        alert_hold(user=None, alert=alert, location="MAIN", quantity=Decimal(10), version=1)
    with pytest.raises(Refused, match="Only 40 of A"):
        alert_hold(user=None, alert=alert, location="MAIN", quantity=Decimal(41))
    with pytest.raises(Forbidden):
        hold_decide(user=make.user("inspector", locations=[make.location("FAR")]), hold=hold, scrap=False)

    hold_decide(user=None, hold=hold, scrap=True, quantity=Decimal(25), held=Decimal(60))
    assert Stock.objects.values_list("on_hand", "held").get() == (75, 35)
    with pytest.raises(Conflict, match="now holds 35"):
        hold_decide(user=None, hold=hold, scrap=True, quantity=Decimal(25), held=Decimal(60))
    hold_decide(user=None, hold=hold, scrap=False)
    with pytest.raises(Conflict, match="already released"):
        hold_decide(user=None, hold=hold, scrap=True)
    assert Stock.objects.values_list("on_hand", "held").get() == (75, 0)
    assert LedgerEntry.objects.get(kind="scrap").quantity == -25
    assert set(alert.holds.values_list("status", "quantity")) == {(Hold.Status.SCRAPPED, 25), ("released", 35)}


def test_the_ranking_and_the_pareto_follow_the_alerts():
    calm, tight, noisy = monitored("CALM"), monitored("TIGHT", lsl=None, usl=1.17), monitored("NOISY")
    alerts = [add(noisy, *HIGH).alert for _ in range(4)]
    with pytest.raises(Refused, match="cause and the action"):
        alert_close(user=None, alert=alerts[0], cause="tool", action=" ")
    alert_close(user=None, alert=alerts[0], cause="material", action="New batch")
    alert_close(user=None, alert=alerts[2], cause="tool", action="New insert", earlier=True)

    standings_refresh(None)
    ranked = list(ranking(None, timezone.now()))
    assert [(s.characteristic, s.open_alerts, s.recent_alerts) for s in ranked] == [
        (noisy, 1, 4),
        (tight, 0, 0),
        (calm, 0, 0),
    ]
    assert ranked[1].cpk == approx(1.693 / 3, rel=1e-3)
    causes = [(row["cause"], row["cumulative_share"]) for row in pareto(None, timezone.now())]
    assert causes == [("tool", approx(2 / 3)), ("material", 1)]
    assert "unstable" in capability_report(noisy, None).warnings[0]
    assert not any("unstable" in words for words in capability_report(calm, None).warnings)


def test_what_is_due_follows_the_interval():
    now = timezone.now()
    for code, minutes_ago in ("LATER", 59), ("DUE", 61), ("OVERDUE", 80):
        add(characteristic(code, interval_minutes=60), 1, 2, 3, taken_at=now - timedelta(minutes=minutes_ago))
    characteristic("UNSCHEDULED")
    assert [(line.characteristic.code.lower(), line.state) for line in due_list(None, now)] == [
        (state, state) for state in ("overdue", "due", "later", "unscheduled")
    ]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"subgroup_size": 26}, "2 to 25"),
        ({"lsl": 2}, "below the upper"),
        ({"target": 2}, "within the specification"),
        ({"chart": "xbar_s"}, "already has subgroups"),
        ({"ewma_weight": float("nan")}, "EWMA weight"),
        ({"version": 7}, "changed while"),
    ],
)
def test_settings_that_make_no_sense_are_refused(values, words):
    with pytest.raises(Refused, match=words):
        characteristic_save(user=None, characteristic=studied(count=1), **{"version": 1} | values)

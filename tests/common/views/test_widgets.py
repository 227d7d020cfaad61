from datetime import date

import pytest
from django import forms
from django.forms.renderers import DjangoTemplates
from django.test.html import parse_html
from django.urls import reverse, set_script_prefix
from django.utils.safestring import SafeString

from common.models.addresses import address
from common.templatetags.common import badge
from common.views.widgets import Renderer

TYPED = "<b>\"Tom\" & 'Jo'</b>"


@pytest.mark.parametrize("kind", [forms.Select, forms.SelectMultiple])
def test_a_list_is_drawn_as_django_draws_it(kind):
    choices = [(None, "Any"), (TYPED, TYPED), (TYPED, [(1, date(2026, 1, 2)), (2, SafeString("&amp;"))])]
    widget = kind({"title": TYPED, "required": True, "disabled": False}, choices)
    ours, theirs = (widget.render("pick", TYPED, renderer=one) for one in (Renderer(), DjangoTemplates()))
    assert parse_html(ours) == parse_html(theirs) and "<b>" not in ours


def test_a_badge_keeps_text_apart_from_the_same_markup():
    assert "<b>" in badge(SafeString(TYPED)) and "<b>" not in badge(TYPED)


@pytest.mark.parametrize("prefix", ["/planning/", "/"])
def test_a_records_address_follows_the_sites_prefix(prefix):
    set_script_prefix(prefix)
    try:
        assert address("replenishment:panel", 7) == reverse("replenishment:panel", args=[7])
    finally:
        set_script_prefix("/")

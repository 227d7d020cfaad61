"""Drawing forms. Django renders two templates for each option of a list, which takes long for hundreds of vendors."""

from html import escape
from typing import Any

from django.forms import Select
from django.forms.renderers import DjangoTemplates
from django.template import Context
from django.template.base import render_value_in_context
from django.utils.safestring import SafeString


def _attributes(attrs: dict[str, Any]) -> str:
    given = ((name, value) for name, value in attrs.items() if value is not False)
    return "".join(f" {name}" if value is True else f' {name}="{escape(str(value))}"' for name, value in given)


def _option(option: dict[str, Any], plain: Context) -> str:
    label = option["label"]
    text = escape(label) if type(label) is str else render_value_in_context(label, plain)
    return f'<option value="{escape(str(option["value"]))}"{_attributes(option["attrs"])}>{text}</option>'


class Renderer(DjangoTemplates):
    def render(self, template_name: str, context: dict[str, Any], request: Any = None) -> str:
        if template_name != Select.template_name:
            return super().render(template_name, context, request)
        widget, plain, parts = context["widget"], Context(), []
        for group, options, _ in widget["optgroups"]:
            drawn = [_option(option, plain) for option in options]
            parts += [f'<optgroup label="{escape(str(group))}">', *drawn, "</optgroup>"] if group else drawn
        opening = f'<select name="{escape(widget["name"])}"{_attributes(widget["attrs"])}>'
        return SafeString("\n".join([opening, *parts, "</select>"]))

from html import unescape

from django.utils.html import strip_tags


def words(response):
    """A page as it reads."""
    return " ".join(unescape(strip_tags(response.text)).split())


def url(artifact, action=""):
    return artifact.get_absolute_url() + (action and f"/{action}")


def as_shown(response, **changes):
    """What a browser sends for a page's form, with some fields changed."""
    form, data = response.context["form"], {}
    for field in form:
        data[field.name] = "" if field.value() is None else field.value()
        if field.field.show_hidden_initial:
            data[field.html_initial_name] = form.data.get(field.html_initial_name, data[field.name])
    return data | changes

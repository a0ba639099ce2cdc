from django import forms
from django.http import QueryDict

from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Workspace
from cortex.core.sensitivity import Sensitivity
from cortex.observations.models import Observation
from cortex.web.forms.base import ActionForm, TextArea
from cortex.web.forms.editor import TagsField


class CommentForm(ActionForm):
    body_md = TextArea(rows=3)


class NewCommentForm(CommentForm):
    quote = forms.CharField(required=False)
    quote_prefix = forms.CharField(required=False, widget=forms.HiddenInput)
    quote_suffix = forms.CharField(required=False, widget=forms.HiddenInput)
    quote_version = forms.IntegerField(required=False, widget=forms.HiddenInput)


class PostForm(ActionForm):
    """What a new thread and a new observation share."""

    title = forms.CharField()
    tags = TagsField(required=False, help_text="Optional. Separate them with commas.")
    sensitivity = forms.ChoiceField(choices=Sensitivity.choices, help_text="Sensitive text needs clearance to read.")

    def __init__(self, data: QueryDict | None, *, actor: Actor, workspace: Workspace) -> None:
        super().__init__(data)
        if not actor.is_cleared(workspace.id) and self["sensitivity"].data != Sensitivity.SENSITIVE:
            del self.fields["sensitivity"]


class ThreadForm(PostForm):
    body_md = TextArea(
        label="Text", rows=10, help_text="Markdown. It may become evidence, so it can’t be edited later."
    )
    subcortex_id = forms.ChoiceField(label="Subcortex")
    field_order = ("title", "body_md", "subcortex_id")

    def __init__(self, data: QueryDict | None, *, actor: Actor, workspace: Workspace) -> None:
        super().__init__(data, actor=actor, workspace=workspace)
        active = Subcortex.objects.visible_to(actor).filter(workspace=workspace, status=Subcortex.Status.ACTIVE)
        choices = list(active.order_by("name").values_list("id", "name"))
        self.fields["subcortex_id"] = forms.ChoiceField(label="Subcortex", choices=choices)


class ObservationForm(PostForm):
    summary_md = TextArea(label="What you found", rows=10, help_text="Markdown. It is kept exactly as you report it.")
    type = forms.ChoiceField(choices=Observation.Type.choices, initial=Observation.Type.RESEARCH_NOTE)
    field_order = ("title", "summary_md", "type")

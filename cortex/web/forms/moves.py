from django import forms

from artifacts.models import Move
from cortex.web.forms.base import OptionalDate, TextArea, VersionedForm


class ReasonForm(VersionedForm):
    reason = TextArea(rows=3, help_text="Optional. It is kept in the history.")


class DecisionForm(VersionedForm):
    """One form with a button for each decision."""

    DECISIONS = (Move.ACCEPT, Move.REQUEST_CHANGES, Move.REJECT, Move.DECLINE_REVISION)

    decision = forms.TypedChoiceField(
        choices=[(move.value, move.label) for move in DECISIONS], coerce=Move, initial=Move.ACCEPT.value
    )
    # What an artifact will supersede can change without a new version.
    expected_predecessor = forms.CharField(required=False, widget=forms.HiddenInput)
    notes = TextArea(rows=3, help_text="Optional. They are kept in the history, with your decision.")
    notes.widget.attrs["hx-preserve"] = "true"


class ReviewForm(VersionedForm):
    review_by_date = OptionalDate(label="Next review", help_text="Leave it empty for the workspace’s usual interval.")
    notes = TextArea(rows=3, help_text="Optional. They are kept in the history.")


class SupersedeForm(ReasonForm):
    successor_id = forms.CharField(error_messages={"required": "Choose the artifact that replaces this one."})


class VoteForm(VersionedForm):
    value = forms.IntegerField()

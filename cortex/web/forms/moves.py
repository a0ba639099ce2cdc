from django import forms

from cortex.web.forms.base import OptionalDate, TextArea, VersionedForm


class ReasonForm(VersionedForm):
    reason = TextArea(rows=3, help_text="Optional. It is kept in the history.")


class AcceptForm(VersionedForm):
    notes = TextArea(rows=2, help_text="Optional. They are kept with the acceptance.")


class ReviewForm(VersionedForm):
    review_by_date = OptionalDate(label="Next review", help_text="Optional.")
    notes = TextArea(rows=3, help_text="Optional. They are kept in the history.")


class SupersedeForm(ReasonForm):
    successor_id = forms.CharField(error_messages={"required": "Choose the artifact that replaces this one."})


class VoteForm(VersionedForm):
    value = forms.IntegerField()

from django.db.models import QuerySet
from django_filters import ChoiceFilter

from cortex.core.filters import AnyOf, Filters
from cortex.core.sensitivity import Sensitivity
from cortex.discussions.models import Thread


class ThreadFilters(Filters):
    workspace_id = AnyOf()
    subcortex_id = AnyOf()
    status = AnyOf(choices=Thread.Status.choices)
    created_by_id = AnyOf()
    sensitivity = AnyOf(choices=Sensitivity.choices)
    tag = AnyOf("tags", "overlap")
    kind = ChoiceFilter(
        choices=[("discussion", "Discussion"), ("review", "Review")],
        method=lambda rows, name, value: rows,
        help_text="Artifacts' review threads are listed only with `review`.",
    )

    def filter_queryset(self, queryset: QuerySet[Thread]) -> QuerySet[Thread]:
        rows: QuerySet[Thread] = super().filter_queryset(queryset)
        return (
            rows.exclude(artifact_id="") if self.form.cleaned_data["kind"] == "review" else rows.filter(artifact_id="")
        )

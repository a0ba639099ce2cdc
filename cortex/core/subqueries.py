from typing import Any

from django.db.models import BooleanField, F, Func, Q, QuerySet, Subquery


def id_among(ids: QuerySet[Any]) -> Q:
    """`id__in` for a few. The planner takes any array for a short one, so it looks each ID up and reads no table."""
    array = Subquery(ids, template="ANY(ARRAY(%(subquery)s))")
    return Q(Func(F("id"), array, template="(%(expressions)s)", arg_joiner=" = ", output_field=BooleanField()))

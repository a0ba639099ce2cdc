from django.db.models import Subquery


class OneByOne(Subquery):
    """For `id__in`. The planner takes any array for a short one, so it looks each ID up and reads no whole table."""

    template = "(SELECT unnest(ARRAY(%(subquery)s)))"

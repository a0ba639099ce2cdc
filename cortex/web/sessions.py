"""Django's session store and allauth's backend, with the two reads that every page makes prepared."""

from allauth.account.auth_backends import AuthenticationBackend
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet

from cortex.accounts.models import Principal
from cortex.core.prepared import Clock, prepared


class SessionStore(db.SessionStore):
    def _get_session_from_db(self) -> Session | None:
        key = self.session_key or ""
        for session in _live_session(key=key) if key.isprintable() else []:
            return session
        self._session_key = None
        return None


class SignInBackend(AuthenticationBackend):  # type: ignore[misc]
    def get_user(self, user_id: str) -> Principal | None:
        return next(filter(self.user_can_authenticate, _principal(id=user_id)), None)


@prepared
def _live_session(*, key: str) -> QuerySet[Session]:
    return Session.objects.filter(session_key=key, expire_date__gt=Clock())


@prepared
def _principal(*, id: str) -> QuerySet[Principal]:
    return Principal.objects.filter(id=id)

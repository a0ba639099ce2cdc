from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "username_password_mismatch": "That handle and password don’t match.",
        "email_password_mismatch": "That email address and password don’t match.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

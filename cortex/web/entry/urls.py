from allauth.account import views as allauth
from django.urls import path, re_path

from cortex.web.entry import joining, oidc, password_reset, setup

urlpatterns = [
    path("setup/<secret:token>", setup.set_up, name="setup"),
    # Only these of allauth's pages exist. In particular, nobody can sign themselves up.
    path("sign-in", allauth.login, name="account_login"),
    path("sign-out", allauth.logout, name="account_logout"),
    path("deactivated", allauth.account_inactive, name="account_inactive"),
    path("join/<secret:token>", joining.join, name="invitation"),
    path("reset-password", password_reset.forgotten_password, name="password-forgotten"),
    path("reset-password/<secret:token>", password_reset.reset_password, name="password-reset"),
    path("sign-in/oidc", oidc.start, name="oidc-start"),
    re_path(rf"^sign-in/(?P<provider_id>{oidc.PROVIDER_ID})/callback$", oidc.callback, name="openid_connect_callback"),
]

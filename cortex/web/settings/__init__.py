"""Settings pages, and the ways into an account: invitations, password links and single sign-on."""

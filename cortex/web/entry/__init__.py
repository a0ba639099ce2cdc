"""The ways into an account: first-run setup, signing in, invitations, password links and single sign-on."""

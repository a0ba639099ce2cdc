"""Imports that were uploaded in the browser, and that a worker previews and then runs."""
